;;; let-alist.el --- Reading an alist through dotted symbols  -*- lexical-binding: t -*-

(defun let-alist--dotted (form)
  "Return the symbols that start with a dot in FORM, leaving out the bodies of inner `let-alist' forms."
  (cond ((symbolp form) (and (string-match-p "\\`\\.[^.]" (symbol-name form)) (list form)))
        ((vectorp form) (mapcan #'let-alist--dotted form))
        ((atom form) nil)
        ((eq (car form) 'let-alist) (let-alist--dotted (cadr form)))
        (t (nconc (let-alist--dotted (car form)) (let-alist--dotted (cdr form))))))

;;;###autoload
(defmacro let-alist (alist &rest body)
  "Evaluate BODY with each .KEY in it standing for the value of KEY in ALIST, and .KEY.INNER for a nested one."
  (declare (indent 1))
  (let ((whole (make-symbol "alist")))
    `(let ((,whole ,alist))
       (let ,(mapcar (lambda (symbol)
                       (let ((form whole))
                         (dolist (key (split-string (symbol-name symbol) "\\." t) (list symbol form))
                           (setq form `(cdr (assq ',(intern key) ,form))))))
                     (delete-dups (let-alist--dotted body)))
         ,@body))))

(provide 'let-alist)
