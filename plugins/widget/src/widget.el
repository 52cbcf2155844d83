;;; widget.el --- Declaring a type, which must not open the library  -*- lexical-binding: t -*-

(defun define-widget (name class doc &rest args)
  "Define NAME as a type of widget that is like CLASS but for the properties ARGS, and that DOC describes."
  (declare (indent defun) (doc-string 3))
  (unless (or (null doc) (stringp doc)) (error "Widget documentation must be nil or a string"))
  (put name 'widget-type (cons class args))
  (put name 'widget-documentation doc)
  name)
