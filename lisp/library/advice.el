;;; advice.el --- The old form of advice  -*- lexical-binding: t -*-

;; A function's pieces are in its `ad--pieces' property, each as (CLASS NAME ENABLED PROTECTED ARGLIST . BODY).
;; Activating it puts them together as one `advice-add' advice.

(defun ad--piece (function class name)
  "Return the piece of advice of FUNCTION with CLASS and NAME, or nil."
  (assoc class (mapcan (lambda (piece) (and (eq (nth 1 piece) name) (list piece))) (get function 'ad--pieces))))

;;;###autoload
(defun ad--add (function piece position)
  "Add PIECE to the advice of FUNCTION at POSITION, `first', `last' or an index, or in the place of its namesake."
  (let* ((pieces (get function 'ad--pieces)) (old (ad--piece function (car piece) (nth 1 piece)))
         (index (cond ((eq position 'last) (length pieces)) ((natnump position) position) (t 0))))
    (if old (setcdr old (cdr piece)) (put function 'ad--pieces (append (take index pieces) (list piece) (nthcdr index pieces))))))

;;;###autoload
(defmacro defadvice (function args &rest body)
  "Define BODY as advice for FUNCTION. ARGS is (CLASS NAME [POSITION] [ARGLIST] FLAGS...).
CLASS is `before', `around' or `after'; the flags are `activate', `disable' and `protect'."
  (declare (indent 2) (doc-string 3))
  (let* ((class (pop args)) (name (pop args))
         (position (and (or (memq (car args) '(first last)) (integerp (car args))) (pop args)))
         (arglist (and (listp (car args)) (pop args)))
         (flag (lambda (word) (assoc word (mapcar #'list args) (lambda (given word) (string-prefix-p (symbol-name given) word))))))
    `(progn (ad--add ',function (copy-sequence '(,class ,name ,(not (funcall flag "disable")) ,(funcall flag "protect") ,arglist ,@body)) ',position)
            ,@(and (funcall flag "activate") `((ad-activate ',function)))
            ',function)))

(defun ad--definition (function)
  "Return the code of the advice that stands for all the enabled pieces of FUNCTION."
  (let* ((pieces (mapcan (lambda (piece) (and (nth 2 piece) (list piece))) (get function 'ad--pieces)))
         (own (or (car (delq nil (mapcar (lambda (piece) (nth 4 piece)) pieces))) (ignore-errors (help-function-arglist function t))))
         (arglist (if (and (listp own) (fboundp function)) own '(&rest ad--rest)))
         (rest (cadr (memq '&rest arglist)))
         (fixed (remq '&optional (butlast arglist (length (memq '&rest arglist)))))
         (of-class (lambda (class) (mapcan (lambda (piece) (and (eq (car piece) class) (list piece))) pieces)))
         (core `(setq ad-return-value (apply ad--original ,@fixed ,rest)))
         form)
    (dolist (piece (reverse (funcall of-class 'around)))
      (setq core `(cl-symbol-macrolet ((ad-do-it ,core)) ,@(nthcdr 5 piece))))
    (dolist (piece `(,@(funcall of-class 'before) (around nil t nil nil ,core) ,@(funcall of-class 'after)))
      (setq form `(,(if (nth 3 piece) 'unwind-protect 'progn) ,form ,@(nthcdr 5 piece))))
    `(lambda (ad--original ,@arglist)
       ,@(delq nil (list (assq 'interactive (mapcan (lambda (piece) (take 2 (nthcdr 5 piece))) pieces))))
       (let (ad-return-value)
         (cl-macrolet ((ad-get-arg (n) (or (nth n ',fixed) (list 'nth (- n ,(length fixed)) ',rest)))
                       (ad-get-args (n) (list 'nthcdr n '(append (list ,@fixed) ,rest)))
                       (ad-set-arg (n value) (list 'setf (list 'ad-get-arg n) value))
                       (ad-set-args (n values)
                         (list 'let (list (list 'ad--values values))
                               (cons 'setq (mapcan (lambda (name) (list name '(pop ad--values))) (nthcdr n ',fixed)))
                               (and ',rest (list 'setq ',rest (list 'append (list 'take (- n ,(length fixed)) ',rest) 'ad--values))))))
           ,form)
         ad-return-value))))

;;;###autoload
(defun ad-activate (function &optional _compile)
  "Put the enabled advice of FUNCTION into effect."
  (interactive "aActivate advice of: ")
  (advice-add function :around (eval (macroexpand-all (ad--definition function))) '((name . defadvice))))

(defun ad-deactivate (function)
  "Take the advice of FUNCTION out of effect."
  (interactive "aDeactivate advice of: ")
  (advice-remove function 'defadvice))

(defun ad-is-active (function) "Return non-nil if the advice of FUNCTION is in effect." (advice-member-p 'defadvice function))
(defun ad-is-advised (function) "Return non-nil if FUNCTION has advice." (get function 'ad--pieces))
(defun ad-update (function &optional compile) "Activate FUNCTION again, with COMPILE, if it is active." (when (ad-is-active function) (ad-activate function compile)))
(defun ad-unadvise (function) "Forget all the advice of FUNCTION." (ad-deactivate function) (put function 'ad--pieces nil))

(defun ad--existing (function class name)
  "Return the piece of advice of FUNCTION with CLASS and NAME, which must exist."
  (or (ad--piece function class name) (error "`%s' has no %s advice matching `%s'" function class name)))

(defun ad-enable-advice (function class name)
  "Have the next activation of FUNCTION use its advice of CLASS called NAME."
  (setcar (cddr (ad--existing function class name)) t))

(defun ad-disable-advice (function class name)
  "Have the next activation of FUNCTION leave out its advice of CLASS called NAME."
  (setcar (cddr (ad--existing function class name)) nil))

(defun ad-remove-advice (function class name)
  "Forget the advice of FUNCTION of CLASS called NAME."
  (put function 'ad--pieces (delq (ad--existing function class name) (get function 'ad--pieces))))

(provide 'advice)
