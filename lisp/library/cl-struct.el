;;; cl-struct.el --- Structures  -*- lexical-binding: t -*-

;; A structure's name has the properties `cl--struct-slots', `cl--struct-type' and `cl--lineage' (itself and its ancestors).

(require 'gv)

(define-error 'cl-struct-unknown-slot "struct has no slot")
(put 'cl-structure-object 'cl--lineage '(cl-structure-object))

;;;###autoload
(defun cl-struct-slot-info (struct-type)
  "Return the slots of STRUCT-TYPE, each (NAME DEFAULT OPTIONS...), after one for its tag if it has that."
  (or (get struct-type 'cl--struct-slots) (error "%s is not a struct name" struct-type)))

;;;###autoload
(defun cl-struct-sequence-type (struct-type)
  "Return `list' or `vector' if STRUCT-TYPE is stored as one, and nil for a record."
  (get struct-type 'cl--struct-type))

;;;###autoload
(defun cl-struct-slot-offset (struct-type slot-name)
  "Return the index of the slot SLOT-NAME in a structure of STRUCT-TYPE."
  (let* ((slots (cl-struct-slot-info struct-type)) (tail (memq (assq slot-name slots) slots)))
    (if tail (- (length slots) (length tail)) (signal 'cl-struct-unknown-slot (list struct-type slot-name)))))

;;;###autoload
(defun cl-struct-slot-value (struct-type slot-name inst)
  "Return the slot SLOT-NAME of INST, a structure of STRUCT-TYPE. This is a place."
  (declare (gv-setter (lambda (value)
                        `(let ((cl--index (cl-struct-slot-offset ,struct-type ,slot-name)))
                           (if (listp ,inst) (setcar (nthcdr cl--index ,inst) ,value) (aset ,inst cl--index ,value))))))
  (let ((index (cl-struct-slot-offset struct-type slot-name)))
    (if (cl-struct-sequence-type struct-type) (elt inst index) (aref (cl--checked-record inst struct-type) index))))

;;;###autoload
(defun cl-struct-p (object)
  "Return t if OBJECT is a structure that is a record."
  (cl-typep object 'cl-structure-object))

(defun cl--struct-parameters (arglist slots)
  "Return ARGLIST with the defaults of SLOTS for its optional parameters, and `&aux' ones for the slots that it lacks."
  (let (optional seen)
    (append (mapcar (lambda (parameter)
                      (let ((name (car (ensure-list parameter))))
                        (push (if (consp name) (cadr name) name) seen)
                        (cond ((memq parameter '(&optional &key &rest &aux &allow-other-keys))
                               (setq optional (memq parameter '(&optional &key)))
                               parameter)
                              ((and optional (symbolp parameter) (cadr (assq name slots))) (take 2 (assq name slots)))
                              (t parameter))))
                    arglist)
            (when-let* ((others (mapcan (lambda (slot) (and (not (memq (car slot) seen)) (list (take 2 slot)))) slots)))
              (if (memq '&aux arglist) others (cons '&aux others))))))

(defun cl--struct-constructor (name arglist type layout slots)
  "Return the definition of the constructor NAME with ARGLIST, or keywords if that is t.
It makes a TYPE of the forms LAYOUT, whose variables are SLOTS."
  (let* ((keyed (eq arglist t))
         (definition (cl--transform-lambda (cl--struct-parameters (if keyed (cons '&key (mapcar #'car slots)) arglist) slots)
                                           `((,(or type 'record) ,@layout)))))
    `(progn (defun ,name ,@definition)
            ,@(and keyed `((cl--set-inliner ',name (lambda (&rest args) (cl--open-constructor ',name args ',type ',layout ',slots))))))))

(defun cl--set-inliner (name expander)
  "Let the compiler replace a call of NAME, as it is defined now, by what EXPANDER makes of the arguments."
  (put name 'inline-expander (cons (symbol-function name) expander)))

(defun cl--open-constructor (name args type layout slots)
  "Return the code for a call of the constructor NAME with ARGS, which makes a TYPE of LAYOUT from SLOTS."
  (let ((rest args) given)
    (while (and (keywordp (car rest)) (cdr rest))
      (let ((slot (assq (intern (substring (symbol-name (car rest)) 1)) slots)))
        (if (and slot (not (assq (car slot) given)))
            (setq given (cons (list (car slot) (make-symbol "slot") (cadr rest)) given) rest (cddr rest))
          (setq rest '(unknown)))))
    (if (or rest (memq nil (mapcar (lambda (slot) (or (assq (car slot) given) (macroexp-const-p (cadr slot)))) slots)))
        `(funcall ',name ,@args)
      `(let ,(mapcar #'cdr (reverse given))
         (,(or type 'record) ,@(mapcar (lambda (form) (if (assq form slots) (cadr (or (assq form given) (assq form slots))) form)) layout))))))

(defun cl--struct-accessor (accessor name type index slot)
  "Return the definitions of ACCESSOR, for the SLOT at INDEX of the structure NAME of TYPE."
  (let ((place (cond ((eq type 'list) `(list 'nth ,index object))
                     (type `(list 'aref object ,index))
                     (t `(list 'aref (list 'cl--checked-record object '',name) ,index)))))
    `((defun ,accessor (object)
        ,(format "Return the slot `%s' of OBJECT, a `%s' structure." (car slot) name)
        ,(eval place '((object . object))))
      (cl--set-inliner ',accessor (lambda (object) ,place))
      (put ',accessor 'gv-expander
           (lambda (do object)
             ,(if (plist-get (cddr slot) :read-only)
                  `(funcall do ,place (lambda (_) (error "%s is a read-only slot" ',accessor)))
                `(gv-get ,place do)))))))

;;;###autoload
(defmacro cl-defstruct (struct &rest descs)
  "Define a structure type with a constructor, a copier, a predicate and accessors.
STRUCT is NAME or (NAME OPTIONS...), with the options `:conc-name', `:constructor', `:copier', `:predicate', `:include',
`:type', `:named' and `:initial-offset'. DESCS are a docstring and the slots, each NAME or (NAME DEFAULT OPTIONS...)."
  (declare (indent 1) (doc-string 2))
  (let* ((name (car (ensure-list struct))) (options (mapcar #'ensure-list (cdr-safe struct)))
         (named (lambda (option default) (if (cdr (assq option options)) (cadr (assq option options)) (intern (format default name)))))
         (include (cdr (assq :include options))) (parent (car include))
         (type (or (cadr (assq :type options)) (and parent (cl-struct-sequence-type parent))))
         (tagged (or (not type) (assq :named options) (and parent (assq 'cl-tag-slot (cl-struct-slot-info parent)))))
         (all (append (cond (parent (mapcar (lambda (slot) (or (assq (car slot) (cdr include)) slot)) (cl-struct-slot-info parent)))
                            (tagged '((cl-tag-slot))))
                      (make-list (or (cadr (assq :initial-offset options)) 0) '(cl-skip-slot))
                      (mapcar #'ensure-list (if (stringp (car descs)) (cdr descs) descs))))
         (slots (assq-delete-all 'cl-tag-slot (assq-delete-all 'cl-skip-slot (copy-sequence all))))
         (layout (mapcar (lambda (slot) (cond ((eq (car slot) 'cl-tag-slot) `',name) ((memq slot slots) (car slot)))) all))
         (prefix (or (funcall named :conc-name "%s-") "")) (predicate (and tagged (funcall named :predicate "%s-p")))
         (copier (funcall named :copier "copy-%s")) (keyed (intern (format "make-%s" name))) (index -1)
         constructors)
    (dolist (option options)
      (when (eq (car option) :constructor) (if (cddr option) (push (cdr option) constructors) (setq keyed (cadr option)))))
    (when (and keyed (not (assq keyed constructors))) (push (list keyed t) constructors))
    ;; A structure that includes this one may be expanded before this expansion has been evaluated.
    (put name 'cl--struct-slots all)
    (put name 'cl--struct-type type)
    `(progn
       (require 'cl-struct)
       (put ',name 'cl--struct-slots ',all)
       (put ',name 'cl--struct-type ',type)
       (put ',name ',(if type 'cl--sequence-lineage 'cl--lineage)
            (cons ',name (get ',(or parent 'cl-structure-object) ',(if type 'cl--sequence-lineage 'cl--lineage))))
       ,@(and predicate
              `((defun ,predicate (object)
                  ,(format "Return t if OBJECT is a `%s' structure." name)
                  ,(if type
                       `(and (,(if (eq type 'list) 'consp 'vectorp) object) (length> object ,(1- (length all))) (symbolp (elt object 0))
                             (memq ',name (get (elt object 0) 'cl--sequence-lineage)) t)
                     `(and (recordp object) (memq ',name (get (type-of object) 'cl--lineage)) t)))
                (put ',name 'cl-deftype-satisfies ',predicate)))
       ,@(mapcan (lambda (slot)
                   (setq index (1+ index))
                   (and (memq slot slots) (copy-sequence (cl--struct-accessor (intern (format "%s%s" prefix (car slot))) name type index slot))))
                 all)
       ,@(and copier `((defalias ',copier #'copy-sequence)))
       ,@(mapcar (lambda (constructor) (cl--struct-constructor (car constructor) (cadr constructor) type layout slots)) constructors)
       ',name)))

(provide 'cl-struct)
