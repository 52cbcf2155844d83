;;; control.el --- Conditionals, loops, bindings and errors  -*- lexical-binding: t -*-

(defmacro when (cond &rest body)
  "If COND is non-nil, evaluate BODY."
  (declare (indent 1))
  (list 'if cond (cons 'progn body)))

(defmacro unless (cond &rest body)
  "If COND is nil, evaluate BODY."
  (declare (indent 1))
  `(if ,cond nil ,@body))

(defmacro prog2 (form1 form2 &rest body)
  "Evaluate FORM1, FORM2 and BODY, and return the value of FORM2."
  (declare (indent 2))
  `(progn ,form1 (prog1 ,form2 ,@body)))

(defmacro dolist (spec &rest body)
  "Evaluate BODY with VAR bound to each element of LIST, then return RESULT.
SPEC is (VAR LIST [RESULT])."
  (declare (indent 1))
  (or (consp spec) (signal 'wrong-type-argument (list 'consp spec)))
  (let ((tail (make-symbol "tail")))
    `(let ((,tail ,(nth 1 spec)))
       (while ,tail
         (let ((,(car spec) (car ,tail)))
           ,@body
           (setq ,tail (cdr ,tail))))
       ,@(cddr spec))))

(defmacro dotimes (spec &rest body)
  "Evaluate BODY with VAR bound to each integer from 0 below COUNT, then return RESULT.
SPEC is (VAR COUNT [RESULT])."
  (declare (indent 1))
  (let ((limit (make-symbol "limit")) (counter (make-symbol "counter")))
    `(let ((,limit ,(nth 1 spec)) (,counter 0))
       (while (< ,counter ,limit)
         (let ((,(car spec) ,counter)) ,@body)
         (setq ,counter (1+ ,counter)))
       ,@(and (cddr spec) `((let ((,(car spec) ,counter)) ,@(cddr spec)))))))

(defmacro push (newelt place)
  "Put NEWELT at the front of the list in PLACE."
  (if (symbolp place)
      `(setq ,place (cons ,newelt ,place))
    (macroexp-let2 macroexp-copyable-p element newelt
      (gv-letplace (getter setter) place
        (funcall setter `(cons ,element ,getter))))))

(defmacro pop (place)
  "Remove the first element of the list in PLACE, and return it."
  `(car-safe
    ,(if (symbolp place)
         `(prog1 ,place (setq ,place (cdr ,place)))
       (gv-letplace (getter setter) place
         (macroexp-let2 macroexp-copyable-p list getter
           `(prog1 ,list ,(funcall setter `(cdr ,list))))))))

(defun xor (cond1 cond2)
  "Return whichever of COND1 and COND2 is non-nil, if just one is."
  (if cond1 (and (not cond2) cond1) cond2))

(defmacro letrec (binders &rest body)
  "Like `let', but the values in BINDERS can refer to all their variables in BODY's scope."
  (declare (indent 1))
  `(let ,(mapcar (lambda (binder) (if (consp binder) (car binder) binder)) binders)
     ,@(mapcan (lambda (binder) (and (cdr-safe binder) (list `(setq ,@binder)))) binders)
     ,@body))

(defmacro dlet (binders &rest body)
  "Like `let', but bind the variables of BINDERS dynamically around BODY."
  (declare (indent 1))
  `(let (_)
     ,@(mapcar (lambda (binder) `(defvar ,(if (consp binder) (car binder) binder))) binders)
     (let ,binders ,@body)))

(defun internal--chain-bindings (varlist)
  "Turn the VARLIST of `if-let*' into bindings, each of which is nil if an earlier one is."
  (let ((previous t))
    (mapcar (lambda (binding)
              (let ((binding (cond ((symbolp binding) (list binding binding))
                                   ((null (cdr binding)) (list (make-symbol "test") (car binding)))
                                   ((cddr binding) (signal 'error (cons "`let' bindings can have only one value-form" binding)))
                                   ((eq (car binding) '_) (list (make-symbol "test") (cadr binding)))
                                   (t binding))))
                (prog1 `(,(car binding) (and ,previous ,(cadr binding)))
                  (setq previous (car binding)))))
            varlist)))

(defmacro if-let* (varlist then &rest else)
  "Bind the variables of VARLIST while their values are non-nil; evaluate THEN if all are, or else ELSE.
An element is (SYMBOL VALUEFORM), (VALUEFORM) or SYMBOL."
  (declare (indent 2))
  (let ((bindings (internal--chain-bindings varlist)))
    `(let* ,bindings (if ,(if bindings (caar (last bindings)) t) ,then ,@else))))

(defmacro when-let* (varlist &rest body)
  "Bind VARLIST as `if-let*' does, and evaluate BODY if all the values are non-nil."
  (declare (indent 1))
  `(if-let* ,varlist ,(macroexp-progn body)))

(defmacro and-let* (varlist &rest body)
  "Like `when-let*' on VARLIST, but with no BODY return the last value bound."
  (declare (indent 1))
  (let ((bindings (internal--chain-bindings varlist)))
    `(let* ,bindings (and ,(if bindings (caar (last bindings)) t) ,@(and body `((progn ,@body)))))))

(defmacro if-let (spec then &rest else)
  "Like `if-let*' with THEN and ELSE, but SPEC may also be one binding, (SYMBOL VALUEFORM)."
  (declare (indent 2))
  `(if-let* ,(if (and spec (<= (length spec) 2) (symbolp (car spec))) (list spec) spec) ,then ,@else))

(defmacro when-let (spec &rest body)
  "Bind SPEC as `if-let' does, and evaluate BODY if all the values are non-nil."
  (declare (indent 1))
  `(if-let ,spec ,(macroexp-progn body)))

(defmacro while-let (spec &rest body)
  "Bind SPEC as `if-let*' does and evaluate BODY, for as long as all the values are non-nil."
  (declare (indent 1))
  `(while (when-let* ,spec ,@body t)))

(defmacro with-memoization (place &rest code)
  "Return the value of PLACE; if that is nil, first store the value of CODE in it."
  (declare (indent 1))
  (gv-letplace (getter setter) place
    `(or ,getter ,(macroexp-let2 nil value (macroexp-progn code) `(progn ,(funcall setter value) ,value)))))

(defun apply-partially (fun &rest args)
  "Return a function that calls FUN with ARGS and then its own arguments."
  (lambda (&rest more) (apply fun (append args more))))

(defmacro static-if (condition then-form &rest else-forms)
  "Expand to THEN-FORM or ELSE-FORMS, as CONDITION is when the macro is expanded."
  (declare (indent 2))
  (if (eval condition lexical-binding) then-form (cons 'progn else-forms)))

(defmacro thread-first (&rest forms)
  "Pass the value of each of FORMS to the next as its first argument."
  (declare (indent 0))
  (let ((value (car forms)))
    (dolist (form (cdr forms) value)
      (setq value (if (consp form) `(,(car form) ,value ,@(cdr form)) (list form value))))))

(defmacro thread-last (&rest forms)
  "Pass the value of each of FORMS to the next as its last argument."
  (declare (indent 0))
  (let ((value (car forms)))
    (dolist (form (cdr forms) value)
      (setq value (if (consp form) `(,@form ,value) (list form value))))))

;;; Errors and quitting

(defun define-error (name message &optional parent)
  "Define NAME as an error condition with MESSAGE, a kind of PARENT, which may be a list and is `error' by default."
  (let ((inherited (mapcar (lambda (condition)
                             (or (get condition 'error-conditions)
                                 (if (consp parent) (error "Unknown signal `%s'" condition) (list condition))))
                           (ensure-list (or parent 'error)))))
    (put name 'error-conditions (delete-dups (cons name (copy-sequence (apply #'append inherited))))))
  (when message (put name 'error-message message)))

(defmacro ignore-errors (&rest body)
  "Evaluate BODY, and return nil if it signals an error."
  (declare (indent 0))
  `(condition-case nil (progn ,@body) (error nil)))

(defmacro ignore-error (condition &rest body)
  "Evaluate BODY, and return nil if it signals CONDITION, which may be a list of them."
  (declare (indent 1))
  `(condition-case nil (progn ,@body) (,condition nil)))

(defmacro condition-case-unless-debug (var bodyform &rest handlers)
  "Like `condition-case' with VAR, BODYFORM and HANDLERS, but let `debug-on-error' act first."
  (declare (indent 2))
  `(condition-case ,var ,bodyform
     ,@(mapcar (lambda (handler)
                 (if (eq (car handler) :success) handler `((debug ,@(ensure-list (car handler))) ,@(cdr handler))))
               handlers)))

(defmacro with-demoted-errors (format &rest body)
  "Evaluate BODY; if it signals an error, show that through `message' with FORMAT and return nil."
  (declare (indent 1))
  (let ((err (make-symbol "err")) (given (and (stringp format) body)))
    `(condition-case-unless-debug ,err ,(macroexp-progn (if given body (cons format body)))
       (error (message ,(if given format "Error: %S") ,err) nil))))

(defmacro handler-bind (binders &rest body)
  "Evaluate BODY with the handlers in BINDERS, each (CONDITIONS FUNCTION).
A function gets the error where it is signalled, before anything is unwound; if it returns, the error goes on."
  (declare (indent 1))
  `(handler-bind-1 (lambda () ,@body)
                   ,@(mapcan (lambda (binder) (list `',(ensure-list (car binder)) (cadr binder))) binders)))

(defmacro with-local-quit (&rest body)
  "Evaluate BODY, allowing a quit; after one, return nil and ask for another."
  (declare (indent 0))
  `(condition-case nil (let ((inhibit-quit nil)) ,@body)
     (quit (setq quit-flag t) (eval '(ignore nil) t))))

(defmacro while-no-input (&rest body)
  "Evaluate BODY, unless or until input arrives, in which case return t."
  (declare (indent 0))
  (let ((tag (make-symbol "input")))
    `(with-local-quit
       (catch ',tag
         (let ((throw-on-input ',tag))
           (or (input-pending-p) (progn ,@body)))))))

(defun backtrace-frames (&optional base)
  "Return the calls in progress as `mapbacktrace' gives them, from the innermost call of BASE."
  (let (frames)
    (mapbacktrace (lambda (&rest frame) (push frame frames)) (or base 'backtrace-frames))
    (nreverse frames)))

(defun backtrace-to-string (&optional frames)
  "Return a line for each of FRAMES, by default the calls in progress."
  (let ((print-escape-newlines t) (print-level (or print-level 8)) (print-length (or print-length 50)))
    (mapconcat (lambda (frame)
                 (format "  %S(%s)\n" (nth 1 frame) (mapconcat #'prin1-to-string (nth 2 frame) " ")))
               (or frames (cdr (backtrace-frames 'backtrace-to-string))))))

(defun backtrace ()
  "Print the calls in progress to `standard-output'."
  (princ (backtrace-to-string (backtrace-frames 'backtrace)))
  nil)

(defalias 'inline #'progn)

(defmacro 1value (form)
  "Evaluate FORM, which is expected to have the same value every time."
  form)

(defmacro noreturn (form)
  "Evaluate FORM, and signal an error if it returns."
  `(prog1 ,form (error "Form marked with `noreturn' did return")))

(defmacro with-delayed-message (args &rest body)
  "Evaluate BODY. ARGS is (TIMEOUT MESSAGE): MESSAGE is shown if BODY is waiting after TIMEOUT seconds."
  (declare (indent 1))
  `(funcall-with-delayed-message ,(car args) ,(cadr args) (lambda () ,@body)))

(defun funcall-with-delayed-message (timeout message function)
  "Call FUNCTION, and show MESSAGE if it is waiting after TIMEOUT seconds."
  (let ((timer (run-with-timer timeout nil #'message "%s" message)))
    (unwind-protect (funcall function) (cancel-timer timer))))
