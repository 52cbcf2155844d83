;;; cl-generic.el --- Generic functions  -*- lexical-binding: t -*-

;; A generic function's name has the property `cl--methods': a list of (QUALIFIERS SPECIALIZERS CONTEXTS FUNCTION).
;; A method's function takes the next method, or nil, before its arguments.

(define-error 'cl-no-method "No method")
(define-error 'cl-no-next-method "No next method" 'cl-no-method)
(define-error 'cl-no-primary-method "No primary method" 'cl-no-method)
(define-error 'cl-no-applicable-method "No applicable method" 'cl-no-method)

(defconst cl--built-in-lineages
  '((fixnum integer number integer-or-marker number-or-marker atom) (bignum integer number integer-or-marker number-or-marker atom)
    (float number number-or-marker atom) (null boolean symbol list sequence atom) (boolean symbol atom) (cons list sequence)
    (string array sequence atom) (vector array sequence atom) (bool-vector array sequence atom) (char-table array sequence atom)
    (marker integer-or-marker number-or-marker atom) (primitive-function subr compiled-function function atom)
    (interpreted-function closure function atom) (plugin-function compiled-function function atom))
  "Each built-in type that has more than `atom' above it, with those types, nearest first.")

(defun cl--rank (specializer value)
  "Return how closely SPECIALIZER fits VALUE, lower being closer, or nil if it does not."
  (let ((kind (car-safe specializer)) (datum (car (cdr-safe specializer)))
        (place (lambda (name lineage) (let ((tail (memq name lineage))) (and tail (- (length lineage) (length tail)))))))
    (cond ((eq specializer t) 1000)
          ((eq kind 'eql) (and (eql value datum) -2))
          ((eq kind 'head) (and (eq (car-safe value) datum) -1))
          ((eq kind 'derived-mode) (and (symbolp value) (funcall place datum (derived-mode-all-parents value))))
          ((eq kind 'subclass) (and (symbolp value) (funcall place datum (get value 'cl--lineage))))
          (kind (error "Unknown specializer %S" specializer))
          (t (let ((type (cl-type-of value)))
               (funcall place specializer (if (recordp value)
                                              (append (or (get type 'cl--lineage) (list type)) '(record atom))
                                            (or (assq type cl--built-in-lineages) (list type 'atom)))))))))

(defun cl--applicable-methods (name args)
  "Return the methods of NAME that apply to ARGS, the most specific first."
  (let (found)
    (dolist (method (get name 'cl--methods))
      (let* ((values args)
             (ranks (nconc (mapcar (lambda (specializer) (cl--rank specializer (pop values))) (nth 1 method))
                           (mapcar (lambda (context) (cl--rank (cadr context) (eval (car context) t))) (nth 2 method)))))
        (unless (memq nil ranks) (push (cons (nconc ranks (make-list 8 1000)) method) found))))
    (mapcar #'cdr (if (cdr found) (sort (nreverse found) :key #'car) found))))

(defun cl--chain (functions last)
  "Return a function that runs the first of the method FUNCTIONS with the rest, and then LAST, as its next."
  (if functions (let ((next (cl--chain (cdr functions) last))) (lambda (&rest args) (apply (car functions) next args))) last))

(defun cl--call-generic (name args)
  "Call the methods of NAME that apply to ARGS."
  (let ((methods (cl--applicable-methods name args)) before after around primary)
    (dolist (method (reverse methods))
      (let ((kind (car (last (car method)))) (function (nth 3 method)))
        (cond ((eq kind :before) (push function before)) ((eq kind :after) (push function after))
              ((eq kind :around) (push function around)) (t (push function primary)))))
    (cond ((null methods) (apply #'cl-no-applicable-method name args))
          ((and (null primary) (null around)) (apply #'cl-no-primary-method name args))
          (t (apply (cl--chain around
                               (lambda (&rest args)
                                 (dolist (function before) (apply function nil args))
                                 (prog1 (apply (or (cl--chain primary nil) (apply-partially #'cl-no-primary-method name)) args)
                                   (dolist (function (reverse after)) (apply function nil args)))))
                    args)))))

(defun cl-no-next-method (generic method &rest args)
  "Signal that METHOD of GENERIC called a next method with ARGS, and there is none."
  (signal 'cl-no-next-method `(,generic ,method ,@args)))

(defun cl-no-primary-method (generic &rest args)
  "Signal that only methods of GENERIC with qualifiers apply to ARGS."
  (signal 'cl-no-primary-method (cons generic args)))

(defun cl-find-method (generic qualifiers specializers)
  "Return the method of the function named GENERIC that has QUALIFIERS and SPECIALIZERS, or nil."
  (while (and specializers (eq (car (last specializers)) t)) (setq specializers (butlast specializers)))
  (seq-find (lambda (method) (equal (take 2 method) (list qualifiers specializers))) (get generic 'cl--methods)))

(defun cl-method-qualifiers (method)
  "Return the qualifiers of METHOD."
  (car method))

(defun cl-no-applicable-method (generic &rest args)
  "Signal that no method of GENERIC applies to ARGS."
  (signal 'cl-no-applicable-method (cons generic args)))

;;;###autoload
(defun cl-generic-define (name &optional doc)
  "Make NAME a generic function with DOC. What it did as a plain function stays as its default method."
  (unless (and (get name 'cl--generic) (fboundp name))
    (let ((plain (advice--cd*r (autoload-do-load (symbol-function name) name))))
      (put name 'cl--methods (and (functionp plain) (list (list nil nil nil (lambda (_next &rest args) (apply plain args))))))
      (put name 'cl--generic t)
      (defalias name (lambda (&rest args) (cl--call-generic name args)))))
  (when doc (put name 'function-documentation doc))
  name)

;;;###autoload
(defun cl-generic-define-method (name qualifiers specializers contexts function)
  "Give NAME the method FUNCTION for QUALIFIERS, SPECIALIZERS and CONTEXTS, in the place of any that it has for those."
  (cl-generic-define name)
  (while (and specializers (eq (car (last specializers)) t)) (setq specializers (butlast specializers)))
  (let ((key (list qualifiers specializers contexts)))
    (put name 'cl--methods (cons (append key (list function))
                                 (mapcan (lambda (method) (and (not (equal (take 3 method) key)) (list method))) (get name 'cl--methods)))))
  name)

(defun cl--generic-name (name)
  "Return the symbol for the function NAME, which may be (setf PLACE)."
  (if (consp name) (gv-setter (cadr name)) name))

(defun cl--specializer-form (specializer)
  "Return the form for SPECIALIZER, in which the object of `eql' is evaluated unless it is a bare symbol."
  (if (and (eq (car-safe specializer) 'eql) (consp (cadr specializer))) `(list 'eql ,(cadr specializer)) `',specializer))

;;;###autoload
(defmacro cl-defmethod (name &rest definition)
  "Define a method of the generic function NAME. DEFINITION is any qualifiers, an argument list and a body.
A required parameter may be (VAR TYPE), (VAR (eql VALUE)) or (VAR (head SYMBOL)); after `&context' come (FORM TYPE).
The body can use `cl-call-next-method' and `cl-next-method-p'."
  (declare (indent defun) (doc-string 3))
  (let ((name (cl--generic-name name)) (next (make-symbol "next")) (args (make-symbol "args")) (section nil)
        qualifiers parameters specializers contexts)
    (while (not (listp (car definition))) (push (pop definition) qualifiers))
    (dolist (parameter (pop definition))
      (cond ((eq parameter '&context) (setq section parameter))
            ((memq parameter '(&optional &rest &key &aux)) (setq section (car (push parameter parameters))))
            ((eq section '&context) (push `(list ',(car parameter) ,(cl--specializer-form (cadr parameter))) contexts))
            (section (push parameter parameters))
            (t (push (car (ensure-list parameter)) parameters)
               (push (cl--specializer-form (or (car (cdr-safe parameter)) t)) specializers))))
    `(cl-generic-define-method
      ',name ',(nreverse qualifiers) (list ,@(nreverse specializers)) (list ,@(nreverse contexts))
      (lambda (,next &rest ,args)
        (cl-flet ((cl-next-method-p (lambda () (and ,next t)))
                  (cl-call-next-method (lambda (&rest new) (if ,next (apply ,next (or new ,args)) (apply #'cl-no-next-method ',name nil (or new ,args))))))
          (apply (lambda ,@(cl--transform-lambda (nreverse parameters) definition name)) ,args))))))

;;;###autoload
(defmacro cl-defgeneric (name args &rest options-and-methods)
  "Define NAME as a generic function of ARGS.
OPTIONS-AND-METHODS are a docstring, declarations, (:method ...) definitions, and the body of a default method."
  (declare (indent 2) (doc-string 3))
  (let ((doc (and (stringp (car options-and-methods)) (pop options-and-methods))) forms)
    (while (or (keywordp (car-safe (car options-and-methods))) (eq (car-safe (car options-and-methods)) 'declare))
      (let ((option (pop options-and-methods)))
        (cond ((eq (car option) :documentation) (setq doc (cadr option)))
              ((eq (car option) :method) (push `(cl-defmethod ,name ,@(cdr option)) forms))
              ((eq (car option) 'declare)
               (dolist (declaration (cdr option))
                 (when-let* ((handler (cadr (assq (car declaration) defun-declarations-alist))))
                   (push (apply handler name args (cdr declaration)) forms)))))))
    `(prog1 (cl-generic-define ',(cl--generic-name name) ,(help-add-fundoc-usage doc args))
       ,@(nreverse forms)
       ,@(and options-and-methods `((cl-defmethod ,name ,args ,@options-and-methods))))))

(provide 'cl-generic)
