;;; eieio-base.el --- Classes to inherit common behaviour from  -*- lexical-binding: t -*-

(require 'eieio)

(defclass eieio-named () ((object-name :initarg :object-name :initform nil))
  "An object with a name." :abstract t)

(cl-defmethod eieio-object-name-string ((obj eieio-named))
  (or (oref obj object-name) (cl-call-next-method)))

(cl-defgeneric eieio-object-set-name-string (obj name)
  "Give OBJ the NAME."
  (oset obj object-name name))

(defclass eieio-singleton () ()
  "A class that has one instance, which every call of its constructor returns." :abstract t)

(cl-defmethod make-instance ((class (subclass eieio-singleton)) &rest _)
  (with-memoization (get class 'eieio--singleton) (cl-call-next-method)))

(defclass eieio-instance-inheritor () ((parent-instance :initarg :parent-instance))
  "An object whose clones take from it the values that they lack." :abstract t)

(cl-defmethod slot-unbound ((object eieio-instance-inheritor) _class slot-name _fn)
  (if (and (not (eq slot-name 'parent-instance)) (slot-boundp object 'parent-instance))
      (slot-value (oref object parent-instance) slot-name)
    (cl-call-next-method)))

(cl-defmethod clone ((obj eieio-instance-inheritor) &rest params)
  (let ((child (make-record (type-of obj) (1- (length obj)) eieio--unbound)))
    (shared-initialize child `(:parent-instance ,obj ,@(if (stringp (car params)) (cdr params) params)))
    child))

(defclass eieio-instance-tracker () ((tracking-symbol :type symbol :allocation :class))
  "An object that is listed in the variable which its class names in `tracking-symbol'." :abstract t)

(cl-defmethod initialize-instance :after ((this eieio-instance-tracker) &rest _)
  (add-to-list (oref this tracking-symbol) this t #'eq))

(cl-defmethod delete-instance ((this eieio-instance-tracker))
  (set (oref this tracking-symbol) (delq this (symbol-value (oref this tracking-symbol)))))

(defun eieio-instance-tracker-find (key slot list-symbol)
  "Return the object in the variable LIST-SYMBOL whose SLOT is KEY."
  (object-assoc key slot (symbol-value list-symbol)))

(provide 'eieio-base)
