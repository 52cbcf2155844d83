;;; bytecomp.el --- Compiling on request, and inline functions  -*- lexical-binding: t -*-

;;;###autoload
(defun byte-compile (form)
  "Compile FORM, a function or the name of one, now rather than when it is called, and return the function."
  (let ((definition (if (symbolp form) (indirect-function form) form)))
    (cond ((eq (car-safe definition) 'macro) (cons 'macro (byte-compile (cdr definition))))
          ((eq (car-safe definition) 'lambda) (byte-compile (eval definition lexical-binding)))
          ((closurep definition) (internal--compile-closure definition))
          ((functionp definition) definition)
          (t (eval form lexical-binding)))))

;;;###autoload
(defmacro define-inline (name args &rest body)
  "Define NAME as a function of ARGS whose BODY makes its code with `inline-quote' and `inline-letevals'."
  (declare (indent defun) (doc-string 3))
  (let ((parts (macroexp-parse-body body)))
    `(defun ,name ,args
       ,@(car parts)
       (cl-macrolet ((inline-quote (code) (bytecomp--unquote code))
                     (inline-letevals (_variables &rest body) (cons 'progn body))
                     (inline-const-p (_form) t)
                     (inline-const-val (form) form)
                     (inline-error (&rest args) (cons 'error args)))
         ,@(cdr parts)))))

;;;###autoload
(defun bytecomp--unquote (code)
  "Return CODE, the argument of `inline-quote', with its commas taken away."
  (cond ((atom code) code)
        ((eq (car code) '\,) (cadr code))
        ((and (memq (car code) '(quote function)) (eq (car-safe (cadr code)) '\,)) (cadr (cadr code)))
        ((or (eq (car-safe (car (last code))) '\,@) (eq (car (last code 2)) '\,))
         `(apply #',(car code) ,@(bytecomp--unquote (cdr (butlast code (if (eq (car (last code 2)) '\,) 2 1))))
                 ,(if (eq (car (last code 2)) '\,) (car (last code)) (cadar (last code)))))
        (t (mapcar #'bytecomp--unquote code))))

(provide 'bytecomp)
