;;; gv.el --- Generalized variables: setf and its places  -*- lexical-binding: t -*-

;; A place's expander gets a function DO and the place's argument forms.  It calls DO with a form that reads the place
;; and a function that makes a form to set it, and returns DO's form inside any bindings that those need.

(define-error 'gv-invalid-place "Invalid place expression")

;;;###autoload
(defun gv-get (place do)
  "Return the form that DO makes from a form that reads PLACE and a function that makes a form to set it."
  (cond ((symbolp place)
         (let ((expansion (macroexpand-all place macroexpand-all-environment)))
           (if (eq expansion place)
               (funcall do place (lambda (value) `(setq ,place ,value)))
             (gv-get expansion do))))
        ((not (consp place)) (signal 'gv-invalid-place (list place)))
        ((function-get (car place) 'gv-expander 'autoload)
         (apply (function-get (car place) 'gv-expander) do (cdr place)))
        (t (let ((expansion (macroexpand-1 place macroexpand-all-environment))
                 (alias (and (symbolp (car place)) (symbol-function (car place)))))
             (cond ((not (eq expansion place)) (gv-get expansion do))
                   ((and alias (symbolp alias)) (gv-get (cons alias (cdr place)) do))
                   (t (let ((setter (gv-setter (car place))))
                        (gv--defsetter (car place) (lambda (&rest args) (cons setter args)) do (cdr place)))))))))

;;;###autoload
(defun gv-setter (name)
  "Return the symbol of the function that sets the place NAME."
  (intern (format "(setf %s)" name)))

;;;###autoload
(defun gv--defsetter (name setter do args &optional copies)
  "Call DO for the place (NAME . ARGS), evaluating each of ARGS once; SETTER makes the form that sets it.
COPIES are the arguments done so far, last first."
  (if args
      (macroexp-let2 nil argument (car args) (gv--defsetter name setter do (cdr args) (cons argument copies)))
    (let ((args (reverse copies)))
      (funcall do (cons name args) (lambda (value) (apply setter value args))))))

;;;###autoload
(defmacro gv-letplace (vars place &rest body)
  "Evaluate BODY, which makes a form, with VARS, (GETTER SETTER), bound as `gv-get' gives them for PLACE."
  (declare (indent 2))
  `(gv-get ,place (lambda ,vars ,@body)))

;;;###autoload
(defmacro gv-define-expander (name handler)
  "Make the function HANDLER the expander of the place NAME."
  (declare (indent 1))
  `(function-put ',name 'gv-expander ,handler))

;;;###autoload
(defmacro gv-define-setter (name arglist &rest body)
  "Define how to set the place NAME: BODY makes the form from ARGLIST, the new value and then the place's arguments."
  (declare (indent 2))
  `(function-put ',name 'gv-expander (lambda (do &rest args) (gv--defsetter ',name (lambda ,arglist ,@body) do args))))

;;;###autoload
(defmacro gv-define-simple-setter (name setter &optional fix-return)
  "Set the place NAME by calling SETTER with its arguments and the value. FIX-RETURN is for one that returns another."
  `(gv-define-setter ,name (value &rest args)
     ,(if fix-return
          `(macroexp-let2 nil new value (list 'progn (append (list ',setter) args (list new)) new))
        `(append (list ',setter) args (list value)))))

;;;###autoload
(defun gv--declaration (definer name arglist handler)
  "Return the form for a declaration that gives DEFINER the HANDLER for the function NAME of ARGLIST."
  (cond ((eq definer 'gv-define-expander)
         `(gv-define-expander ,name ,(if (symbolp handler) `#',handler `(lambda (,@(cadr handler) ,@arglist) ,@(cddr handler)))))
        ((symbolp handler) `(gv-define-simple-setter ,name ,handler))
        (t `(gv-define-setter ,name (,@(cadr handler) ,@arglist) ,@(cddr handler)))))

;;;###autoload
(defmacro setf (&rest args)
  "Set each place in ARGS to the value of the form after it, and return the last value."
  (unless (zerop (% (length args) 2)) (signal 'wrong-number-of-arguments (list 'setf (length args))))
  (let (forms)
    (while args
      (let ((place (pop args)) (value (pop args)))
        (push (gv-get place (lambda (_getter setter) (funcall setter value))) forms)))
    (macroexp-progn (nreverse forms))))

;;;###autoload
(defmacro gv-ref (place)
  "Return a reference to PLACE, for `gv-deref'."
  (gv-get place (lambda (getter setter) `(cons (lambda () ,getter) (lambda (gv--value) ,(funcall setter 'gv--value))))))

;;;###autoload
(defun gv-deref (ref)
  "Return the value of the place that REF, from `gv-ref', refers to. This is a place too."
  (funcall (car ref)))

(defun gv--define-places (make &rest pairs)
  "Give each name in PAIRS a setter: what MAKE gives for the thing after the name, the value and the arguments."
  (while pairs
    (let ((name (pop pairs)) (how (pop pairs)))
      (put name 'gv-expander (lambda (do &rest args) (gv--defsetter name (lambda (value &rest args) (funcall make how value args)) do args))))))

(gv--define-places
 (lambda (setter value args) `(,setter ,@args ,value))
 'car 'setcar 'cdr 'setcdr 'aref 'aset 'get 'put 'function-get 'function-put 'symbol-value 'set 'symbol-function 'fset
 'symbol-plist 'setplist 'default-value 'set-default 'char-table-range 'set-char-table-range
 'char-table-parent 'set-char-table-parent 'keymap-parent 'set-keymap-parent 'overlay-get 'overlay-put
 'process-filter 'set-process-filter 'process-sentinel 'set-process-sentinel 'process-buffer 'set-process-buffer
 'point 'goto-char 'syntax-table 'set-syntax-table 'current-buffer 'set-buffer 'getenv 'setenv)

(gv--define-places
 (lambda (setter value args) (macroexp-let2 nil new value `(progn (,setter ,@args ,new) ,new)))
 'marker-position 'set-marker 'process-get 'process-put 'current-local-map 'use-local-map 'mark 'set-mark
 'match-data 'set-match-data 'default-toplevel-value 'set-default-toplevel-value 'buffer-modified-p 'set-buffer-modified-p)

(gv--define-places
 (lambda (index value args) `(setcar (nthcdr ,index ,@args) ,value))
 'decoded-time-second 0 'decoded-time-minute 1 'decoded-time-hour 2 'decoded-time-day 3 'decoded-time-month 4
 'decoded-time-year 5 'decoded-time-weekday 6 'decoded-time-dst 7 'decoded-time-zone 8 'cadr 1 'caddr 2 'cadddr 3)

(gv--define-places
 (lambda (steps value args) `(,(car steps) (,(cdr steps) ,@args) ,value))
 'caar '(setcar . car) 'cdar '(setcdr . car) 'cddr '(setcdr . cdr) 'caaar '(setcar . caar) 'caadr '(setcar . cadr)
 'cadar '(setcar . cdar) 'cdaar '(setcdr . caar) 'cdadr '(setcdr . cadr) 'cddar '(setcdr . cdar) 'cdddr '(setcdr . cddr))

(gv--define-places
 (lambda (make value args) (apply make value args))
 'nth (lambda (value n list) `(setcar (nthcdr ,n ,list) ,value))
 'elt (lambda (value seq n) `(if (listp ,seq) (setcar (nthcdr ,n ,seq) ,value) (aset ,seq ,n ,value)))
 'gethash (lambda (value key table &optional _default) `(puthash ,key ,value ,table))
 'gv-deref (lambda (value ref) `(funcall (cdr ,ref) ,value))
 'buffer-local-value (lambda (value variable buffer) `(with-current-buffer ,buffer (set (make-local-variable ,variable) ,value)))
 'buffer-name (lambda (value &optional buffer) `(with-current-buffer (or ,buffer (current-buffer)) (rename-buffer ,value)))
 'window-buffer (lambda (value &optional window) `(set-window-buffer ,window ,value))
 'window-point (lambda (value &optional window) `(set-window-point ,window ,value))
 'window-start (lambda (value &optional window) `(set-window-start ,window ,value)))

(defun gv--replace-part (seq from to new)
  "Return SEQ with its elements from FROM up to TO replaced by those of the string NEW."
  (concat (substring seq 0 from) new (and to (substring seq to))))

(put 'substring 'gv-expander
     (lambda (do place from &optional to)
       (gv-letplace (getter setter) place
         (macroexp-let2* nil (from to)
           (funcall do `(substring ,getter ,from ,to)
                    (lambda (value)
                      (macroexp-let2 nil new value `(progn ,(funcall setter `(gv--replace-part ,getter ,from ,to ,new)) ,new))))))))

(put 'nthcdr 'gv-expander
     (lambda (do n place)
       (macroexp-let2 nil n n
         (gv-letplace (getter setter) place
           (funcall do `(nthcdr ,n ,getter)
                    (lambda (value) `(if (<= ,n 0) ,(funcall setter value) (setcdr (nthcdr (1- ,n) ,getter) ,value))))))))

(put 'plist-get 'gv-expander
     (lambda (do place key &optional predicate)
       (macroexp-let2* nil (key predicate)
         (gv-letplace (getter setter) place
           (macroexp-let2 nil cell `(cdr (plist-member ,getter ,key ,predicate))
             (funcall do `(car ,cell)
                      (lambda (value)
                        (macroexp-let2 nil new value
                          `(progn (if ,cell (setcar ,cell ,new) ,(funcall setter `(cons ,key (cons ,new ,getter)))) ,new)))))))))

(put 'alist-get 'gv-expander
     (lambda (do key place &optional default remove testfn)
       (macroexp-let2* nil (key default)
         (gv-letplace (getter setter) place
           (macroexp-let2 nil entry (if testfn `(assoc ,key ,getter (or ,testfn #'eq)) `(assq ,key ,getter))
             (funcall do `(if ,entry (cdr ,entry) ,default)
                      (lambda (value)
                        (macroexp-let2 nil new value
                          `(progn (cond ((and ,remove (eql ,new ,default)) (if ,entry ,(funcall setter `(delq ,entry ,getter))))
                                        (,entry (setcdr ,entry ,new))
                                        (t ,(funcall setter `(cons (setq ,entry (cons ,key ,new)) ,getter))))
                                  ,new)))))))))

(put 'progn 'gv-expander (lambda (do &rest body) `(progn ,@(butlast body) ,(gv-get (car (last body)) do))))
(put 'let 'gv-expander (lambda (do bindings &rest body) `(let ,bindings ,(gv-get (cons 'progn body) do))))
(put 'let* 'gv-expander (lambda (do bindings &rest body) `(let* ,bindings ,(gv-get (cons 'progn body) do))))
(put 'if 'gv-expander (lambda (do test then &rest else) `(if ,test ,(gv-get then do) ,(gv-get (cons 'progn else) do))))
(put 'cond 'gv-expander
     (lambda (do &rest clauses)
       (cons 'cond (mapcar (lambda (clause) (list (car clause) (gv-get (cons 'progn (cdr clause)) do))) clauses))))

(put 'local 'gv-expander
     (lambda (do variable)
       (macroexp-let2 nil name variable
         (funcall do `(advice--local-value ,name) (lambda (value) `(advice--set-local-value ,name ,value))))))
(put 'var 'gv-expander (lambda (do variable) (gv-get variable do)))

(provide 'gv)
