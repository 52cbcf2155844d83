;;; eieio.el --- Classes and their instances  -*- lexical-binding: t -*-

;; A class is its symbol, with the properties `cl--lineage', `eieio--parents' and `eieio--slots', a list of
;; (NAME . OPTIONS).  An instance is a record with a place for each slot; shared values are in the slots' options.

(require 'cl-lib)

(define-error 'invalid-slot-name "Invalid slot name")
(define-error 'invalid-slot-type "Invalid slot type")
(define-error 'unbound-slot "Unbound slot")
(define-error 'inconsistent-class-hierarchy "Inconsistent class hierarchy")

(defconst eieio--unbound (make-symbol "eieio--unbound") "The content of a slot that has no value.")
(put 'eieio-default-superclass 'cl--lineage '(eieio-default-superclass))

(defun class-p (x) "Return non-nil if X is a class." (and (symbolp x) (memq 'eieio-default-superclass (get x 'cl--lineage)) t))
(defun eieio-object-p (obj) "Return t if OBJ is an instance of a class." (cl-typep obj 'eieio-default-superclass))
(defun eieio-object-class (obj) "Return the class of OBJ." (type-of obj))
(defun eieio-object-name (obj &optional extra) "Return a description of OBJ, with EXTRA." (format "#<%s%s>" (type-of obj) (or extra "")))
(defun eieio-class-name (class) "Return the name of CLASS." class)
(defun eieio-class-parents (class) "Return the classes that CLASS inherits from directly." (get class 'eieio--parents))
(defun eieio-class-children (class) "Return the classes that inherit from CLASS directly." (get class 'eieio--children))
(defun eieio-class-slots (class) "Return the descriptors of the slots of CLASS." (get class 'eieio--slots))
(defun eieio-slot-descriptor-name (slot) "Return the name in the descriptor SLOT." (car slot))
(defun find-class (symbol &optional errorp) "Return the class SYMBOL; if there is none, nil or with ERRORP an error." (if (class-p symbol) symbol (and errorp (signal 'wrong-type-argument (list 'class-p symbol)))))
(defun child-of-class-p (child class) "Return t if CHILD is CLASS or inherits from it." (and (memq class (get child 'cl--lineage)) t))
(defun object-of-class-p (obj class) "Return t if OBJ is an instance of CLASS or of a subclass." (child-of-class-p (type-of obj) class))
(defun same-class-p (obj class) "Return t if OBJ is an instance of CLASS itself." (eq (type-of obj) class))
(defalias 'eieio-object-class-name #'eieio-object-class)

(defun eieio--linearize (lists)
  "Merge LISTS of classes into one that keeps the order of each."
  (merge-ordered-lists lists (lambda (rest) (signal 'inconsistent-class-hierarchy (list rest)))))

(defun eieio--define (name parents slots options)
  "Define the class NAME with PARENTS, SLOTS and OPTIONS."
  (dolist (parent parents) (find-class parent t) (cl-pushnew name (get parent 'eieio--children)))
  (put name 'eieio--parents parents)
  (put name 'eieio--options options)
  (put name 'cl--lineage (cons name (eieio--linearize `(,@(mapcar (lambda (parent) (get parent 'cl--lineage)) parents) ,parents (eieio-default-superclass)))))
  (let ((all (seq-uniq (seq-mapcat #'eieio-class-slots parents) (lambda (a b) (eq (car a) (car b))))))
    (dolist (slot slots)
      (let* ((inherited (memq (assq (car slot) all) all)) (merged (append slot (cdar inherited) nil)))
        (setq merged `(,(car slot) :shared ,(list (if (and (plist-member (cdr merged) :initform)
                                                                   (or (eq (plist-get (cdr merged) :allocation) :class)
                                                                       (macroexp-const-p (plist-get (cdr merged) :initform))))
                                                              (eieio--initial merged)
                                                            eieio--unbound)) ,@(cdr merged)))
        (if inherited (setcar inherited merged) (setq all (append all (list merged))))))
    (put name 'eieio--slots all))
  name)

(defun eieio--initial (slot)
  "Return the value of the `:initform' of SLOT. It is evaluated for each instance, unless the slot is shared."
  (let ((form (plist-get (cdr slot) :initform))) (if (or (consp form) (and (symbolp form) (boundp form))) (eval form t) form)))

(defun eieio--slot (class name)
  "Return the descriptor of the slot of CLASS with the NAME or `:initarg', or nil."
  (or (assq name (eieio-class-slots class)) (seq-find (lambda (slot) (eq (plist-get (cdr slot) :initarg) name)) (eieio-class-slots class))))

(defun eieio--place (object slot)
  "Return a reference to where OBJECT, an instance or a class, keeps SLOT."
  (if (or (symbolp object) (eq (plist-get (cdr slot) :allocation) :class))
      (gv-ref (car (plist-get (cdr slot) :shared)))
    (gv-ref (aref object (1+ (seq-position (eieio-class-slots (type-of object)) slot #'eq))))))

(defun slot-exists-p (object-or-class slot)
  "Return non-nil if OBJECT-OR-CLASS has SLOT."
  (unless (or (class-p object-or-class) (eieio-object-p object-or-class)) (signal 'wrong-type-argument (list 'eieio-object-p object-or-class)))
  (eieio--slot (if (symbolp object-or-class) object-or-class (type-of object-or-class)) slot))

(cl-defgeneric slot-missing (object slot-name _operation &optional _new-value)
  "Called when OBJECT has no slot SLOT-NAME."
  (signal 'invalid-slot-name (list (eieio-object-name object) slot-name)))

(cl-defgeneric slot-unbound (object class slot-name fn)
  "Called when FN reads the slot SLOT-NAME of OBJECT, of CLASS, and it has no value."
  (signal 'unbound-slot (list class (eieio-object-name object) slot-name fn)))

(defun slot-value (obj slot)
  "Return the value of SLOT in OBJ. This is a place."
  (declare (gv-setter eieio-oset))
  (if-let* ((descriptor (slot-exists-p obj slot)))
      (let ((value (gv-deref (eieio--place obj descriptor))))
        (if (eq value eieio--unbound) (slot-unbound obj (type-of obj) slot 'oref) value))
    (slot-missing obj slot 'oref)))

(defun eieio-oset (obj slot value)
  "Set SLOT of OBJ to VALUE, which must be of its type."
  (if-let* ((descriptor (slot-exists-p obj slot)))
      (let ((type (or (plist-get (cdr descriptor) :type) t)))
        (unless (or (eq value eieio--unbound) (cl-typep value type)) (signal 'invalid-slot-type (list (type-of obj) slot type value)))
        (setf (gv-deref (eieio--place obj descriptor)) value))
    (slot-missing obj slot 'oset value)))

(defalias 'eieio-oref #'slot-value)
(defalias 'set-slot-value #'eieio-oset)
(defun slot-makeunbound (object slot) "Take away the value of SLOT in OBJECT." (eieio-oset object slot eieio--unbound))
(defun slot-boundp (object slot) "Return t if SLOT of OBJECT has a value." (condition-case nil (progn (slot-value object slot) t) (unbound-slot nil)))
(defmacro oref (obj slot) "Return the value of SLOT, which is not evaluated, in OBJ." `(slot-value ,obj ',slot))
(defmacro oset (obj slot value) "Set SLOT, which is not evaluated, of OBJ to VALUE." `(eieio-oset ,obj ',slot ,value))
(defmacro oref-default (class slot) "Return the value that CLASS has for SLOT." `(slot-value (let ((class ,class)) (if (symbolp class) class (type-of class))) ',slot))
(defmacro oset-default (class slot value) "Set the value that CLASS has for SLOT to VALUE." `(eieio--set-default ,class ',slot ,value))

(defun eieio--set-default (class slot value)
  "Make VALUE the shared value of SLOT in CLASS, and the first one in new instances."
  (plist-put (cdr (slot-exists-p class slot)) :initform (list 'quote value))
  (eieio-oset class slot value))

(defmacro with-slots (spec-list object &rest body)
  "Evaluate BODY with each of SPEC-LIST, SLOT or (VAR SLOT), standing for that slot of OBJECT."
  (declare (indent 2))
  (macroexp-let2 nil instance object
    `(cl-symbol-macrolet ,(mapcar (lambda (spec) `(,(car (ensure-list spec)) (slot-value ,instance ',(car (last (ensure-list spec)))))) spec-list)
       ,@body)))

(defun object-add-to-list (object slot item &optional append)
  "Add ITEM to the list in SLOT of OBJECT unless it is there: at the front, or with APPEND at the end."
  (let ((list (and (slot-boundp object slot) (slot-value object slot))))
    (unless (member item list) (eieio-oset object slot (if append (append list (list item)) (cons item list))))))

(defun object-remove-from-list (object slot item)
  "Remove ITEM from the list in SLOT of OBJECT."
  (when (slot-boundp object slot) (eieio-oset object slot (delete item (slot-value object slot)))))

(cl-defgeneric shared-initialize (obj slots)
  "Fill in OBJ from SLOTS, a property list of initargs."
  (while slots (eieio-oset obj (pop slots) (pop slots))))

(cl-defgeneric initialize-instance (this &optional args)
  "Give the slots of the new instance THIS their first values, from the initargs ARGS or their `:initform'."
  (dolist (slot (eieio-class-slots (type-of this)))
    (when (and (plist-member (cdr slot) :initform) (not (eq (plist-get (cdr slot) :allocation) :class))
               (not (plist-member args (plist-get (cdr slot) :initarg))))
      (eieio-oset this (car slot) (eieio--initial slot))))
  (shared-initialize this args))

(cl-defgeneric make-instance (class &rest initargs)
  "Return a new instance of CLASS, made from INITARGS."
  (when (plist-get (get (find-class class t) 'eieio--options) :abstract) (error "Class %s is abstract" class))
  (let ((object (make-record class (length (eieio-class-slots class)) eieio--unbound)))
    (initialize-instance object (if (or (stringp (car initargs)) (null (car initargs))) (cdr initargs) initargs))
    object))

(cl-defgeneric clone (obj &rest params)
  "Return a copy of OBJ, changed as the initargs PARAMS say."
  (let ((copy (copy-sequence obj))) (shared-initialize copy (if (stringp (car params)) (cdr params) params)) copy))

(defun eieio--slot-methods (class slot)
  "Return the definitions of the methods that the options of SLOT in CLASS ask for."
  (let ((name (car slot)) (accessor (plist-get (cdr slot) :accessor)) (reader (plist-get (cdr slot) :reader)) (writer (plist-get (cdr slot) :writer)))
    (delq nil (list (and accessor `(cl-defmethod ,accessor ((this ,class)) (and (slot-boundp this ',name) (slot-value this ',name))))
                    (and accessor `(cl-defmethod (setf ,accessor) (value (this ,class)) (eieio-oset this ',name value)))
                    (and reader `(cl-defmethod ,reader ((this ,class)) (slot-value this ',name)))
                    (and writer `(cl-defmethod ,writer ((this ,class) value) (eieio-oset this ',name value)))))))

;;;###autoload
(defmacro defclass (name superclasses slots &rest options-and-doc)
  "Define the class NAME, which inherits from SUPERCLASSES, with a constructor NAME and a predicate NAME-p.
Each of SLOTS is a name and the options `:initarg', `:initform', `:type', `:allocation', `:accessor', `:reader' and
`:writer'. OPTIONS-AND-DOC are a docstring and options such as `:abstract'."
  (declare (indent defun) (doc-string 4))
  (let ((doc (and (stringp (car options-and-doc)) (pop options-and-doc))) (slots (mapcar #'ensure-list slots)))
    `(progn (eieio--define ',name ',superclasses ',slots ',(if (consp (car options-and-doc)) (apply #'append options-and-doc) options-and-doc))
            (defun ,name (&rest slots) ,(or doc (format "Return a new `%s' made from the initargs SLOTS." name)) (apply #'make-instance ',name slots))
            (defun ,(intern (format "%s-p" name)) (obj) ,(format "Return t if OBJ is a `%s', and not of a subclass." name) (and (recordp obj) (same-class-p obj ',name)))
            ,@(mapcan (lambda (slot) (eieio--slot-methods name slot)) slots)
            ',name)))

(put 'eieio 'pcase-macroexpander
     (lambda (&rest fields)
       `(and (pred eieio-object-p) ,@(mapcar (lambda (field) `(app (slot-value _ ',(car (ensure-list field))) ,(car (last (ensure-list field))))) fields))))

(defun object-assoc (key slot list)
  "Return the first object in LIST whose SLOT is `equal' to KEY."
  (seq-find (lambda (object) (and (slot-boundp object slot) (equal (slot-value object slot) key))) list))

(defun object-assoc-list (slot list)
  "Return an alist from the value of SLOT to the object, for the objects in LIST."
  (mapcar (lambda (object) (cons (slot-value object slot) object)) list))

(defun object-assoc-list-safe (slot list)
  "Like `object-assoc-list', but leave out the objects in LIST that have no SLOT."
  (object-assoc-list slot (seq-filter (lambda (object) (slot-exists-p object slot)) list)))

(defun eieio-class-parent (class) "Return the first class that CLASS inherits from." (car (eieio-class-parents class)))
(defun class-abstract-p (class) "Return non-nil if CLASS can have no instances." (plist-get (get class 'eieio--options) :abstract))
(defun object-slots (obj) "Return the names of the slots of OBJ." (mapcar #'car (eieio-class-slots (type-of obj))))

(cl-defgeneric eieio-object-name-string (obj)
  "Return a name for OBJ."
  (format "%s-%x" (type-of obj) (sxhash-eq obj)))

(defalias 'class-of #'eieio-object-class)
(defalias 'object-class #'eieio-object-class)
(defalias 'object-class-name #'eieio-object-class)
(defalias 'object-name #'eieio-object-name)
(defalias 'obj-of-class-p #'object-of-class-p)
(defalias 'class-parent #'eieio-class-parent)
(defalias 'class-parents #'eieio-class-parents)
(defalias 'class-children #'eieio-class-children)

(provide 'eieio-core)
(provide 'eieio)
