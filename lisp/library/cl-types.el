;;; cl-types.el --- Common Lisp's types and assertions  -*- lexical-binding: t -*-

(define-error 'cl-assertion-failed "Assertion failed")

(defun cl--within-p (number bounds)
  "Return non-nil if NUMBER is within BOUNDS, (LOW HIGH); each may be missing or *, or in a list to exclude it."
  (let ((holds (lambda (bound strict weak)
                 (or (memq bound '(nil *)) (if (consp bound) (funcall strict number (car bound)) (funcall weak number bound))))))
    (and (funcall holds (car bounds) #'> #'>=) (funcall holds (cadr bounds) #'< #'<=) t)))

;;;###autoload
(defun cl-typep (val type)
  "Return non-nil if VAL is of TYPE, which is written as in Common Lisp."
  (let ((name (car (ensure-list type))) (arguments (cdr-safe type)))
    (cond ((booleanp type) type)
          ((get name 'cl-deftype-handler) (cl-typep val (apply (get name 'cl-deftype-handler) arguments)))
          ((get name 'cl--lineage) (and (recordp val) (memq name (get (type-of val) 'cl--lineage)) t))
          ((symbolp type)
           (funcall (or (cdr (assq type '((null . null) (atom . atom) (real . numberp) (character . characterp) (base-char . characterp))))
                        (get type 'cl-deftype-satisfies)
                        (car (delq nil (mapcar (lambda (format) (let ((test (intern-soft (format format type)))) (and (fboundp test) test)))
                                               '("%sp" "%s-p" "%s"))))
                        (error "Unknown type %S" type))
                    val))
          ((memq name '(integer float real number)) (and (cl-typep val name) (cl--within-p val arguments)))
          ((eq name 'and) (while (and arguments (cl-typep val (car arguments))) (pop arguments)) (null arguments))
          ((eq name 'or) (while (and arguments (not (cl-typep val (car arguments)))) (pop arguments)) (and arguments t))
          ((eq name 'not) (not (cl-typep val (car arguments))))
          ((memq name '(member eql)) (and (memql val arguments) t))
          ((eq name 'satisfies) (funcall (car arguments) val))
          ((eq name 'list-of) (and (proper-list-p val) (not (memq nil (mapcar (lambda (element) (cl-typep element (car arguments))) val)))))
          (t (error "Bad type spec: %S" type)))))

(defmacro cl-deftype (name arglist &rest body)
  "Define the type (NAME . ARGLIST) to stand for the one that BODY returns. An optional argument defaults to *."
  (declare (indent 2) (doc-string 3))
  (let (optional)
    `(put ',name 'cl-deftype-handler
          (lambda ,@(cl--transform-lambda
                     (mapcar (lambda (parameter)
                               (cond ((memq parameter '(&optional &rest &key)) (setq optional (eq parameter '&optional)) parameter)
                                     ((and optional (symbolp parameter)) (list parameter ''*))
                                     (t parameter)))
                             arglist)
                     body)))))

(defmacro cl-typecase (expr &rest clauses)
  "Evaluate the body of the first of CLAUSES whose type the value of EXPR is of; t or `otherwise' always applies."
  (declare (indent 1))
  (macroexp-let2 macroexp-copyable-p value expr
    (cons 'cond (mapcar (lambda (clause) (cons (or (eq (car clause) 'otherwise) `(cl-typep ,value ',(car clause))) (or (cdr clause) '(nil))))
                        clauses))))

(defmacro cl-etypecase (expr &rest clauses)
  "Like `cl-typecase' on EXPR, but signal an error if none of CLAUSES applies."
  (declare (indent 1))
  (macroexp-let2 macroexp-copyable-p value expr
    `(cl-typecase ,value ,@clauses (t (error "cl-etypecase failed: %s, %s" ,value ',(mapcar #'car clauses))))))

;;;###autoload
(defmacro cl-check-type (form type &optional string)
  "Signal `wrong-type-argument' unless FORM is of TYPE, which STRING may describe."
  (macroexp-let2 macroexp-copyable-p value form
    `(unless (cl-typep ,value ',type) (signal 'wrong-type-argument (list ,(or string `',type) ,value ',form)))))

;;;###autoload
(defmacro cl-assert (form &optional show-args string &rest args)
  "Signal an error unless FORM is non-nil: with the message of STRING and ARGS, or with SHOW-ARGS showing its arguments."
  (let ((shown (and show-args (mapcan (lambda (argument) (and (not (macroexp-const-p argument)) (list argument))) (cdr-safe form)))))
    `(unless ,form ,(if string `(error ,string ,@shown ,@args) `(signal 'cl-assertion-failed (list ',form ,@shown))))))

(defun cl-coerce (x type)
  "Return X converted to TYPE, a kind of sequence, `character' or `float'."
  (cond ((eq type 'list) (if (listp x) x (append x nil)))
        ((cl-typep x type) x)
        ((memq type '(vector array)) (vconcat x))
        ((eq type 'bool-vector) (apply #'bool-vector (append x nil)))
        ((eq type 'string) (concat x))
        ((eq type 'float) (float x))
        ((and (eq type 'character) (length= (format "%s" x) 1)) (aref (format "%s" x) 0))
        (t (error "Can't coerce %s to type %s" x type))))

(defun cl-equalp (x y)
  "Like `equal' on X and Y, but ignore the case of strings and the types of numbers."
  (cond ((stringp x) (and (stringp y) (string-equal-ignore-case x y)))
        ((numberp x) (and (numberp y) (= x y)))
        ((consp x)
         (while (and (consp x) (consp y) (cl-equalp (car x) (car y))) (setq x (cdr x) y (cdr y)))
         (and (atom x) (cl-equalp x y)))
        ((vectorp x) (and (vectorp y) (cl-equalp (append x nil) (append y nil))))
        (t (equal x y))))


(put 'cl-type 'pcase-macroexpander (lambda (type) `(pred (cl-typep _ ',type))))
(put 'cl-struct 'pcase-macroexpander
     (lambda (type &rest fields)
       `(and (cl-type ,type)
             ,@(mapcar (lambda (field) `(app (cl-struct-slot-value ',type ',(car (ensure-list field))) ,(car (last (ensure-list field)))))
                       fields))))

(provide 'cl-types)
