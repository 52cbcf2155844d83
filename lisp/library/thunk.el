;;; thunk.el --- Values that are computed when first needed  -*- lexical-binding: t -*-

(require 'cl-lib)

(defmacro thunk-delay (&rest body)
  "Return a thunk that evaluates BODY the first time that it is forced."
  (declare (indent 0))
  (cl-with-gensyms (forced value check)
    `(let (,forced ,value)
       (lambda (&optional ,check)
         (cond (,check ,forced)
               (,forced ,value)
               (t (prog1 (setq ,value (progn ,@body)) (setq ,forced t))))))))

(defun thunk-force (delayed)
  "Return the value of the thunk DELAYED."
  (funcall delayed))

(defun thunk-evaluated-p (delayed)
  "Return non-nil if the thunk DELAYED has been forced."
  (funcall delayed t))

(defmacro thunk-let (bindings &rest body)
  "Like `let' with BINDINGS and BODY, but evaluate each value when its variable is first used."
  (declare (indent 1))
  (let ((thunks (mapcar (lambda (binding) (make-symbol (symbol-name (car binding)))) bindings)))
    `(let ,(cl-mapcar (lambda (thunk binding) `(,thunk (thunk-delay ,(cadr binding)))) thunks bindings)
       (cl-symbol-macrolet ,(cl-mapcar (lambda (thunk binding) `(,(car binding) (thunk-force ,thunk))) thunks bindings)
         ,@body))))

(defmacro thunk-let* (bindings &rest body)
  "Like `thunk-let' with BODY, but each of BINDINGS can use those before it."
  (declare (indent 1))
  (if bindings `(thunk-let (,(car bindings)) (thunk-let* ,(cdr bindings) ,@body)) (macroexp-progn body)))

(provide 'thunk)
