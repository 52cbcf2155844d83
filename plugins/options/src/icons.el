;;; icons.el --- Declaring an icon, which must not open the library  -*- lexical-binding: t -*-

(defmacro define-icon (name parent specification documentation &rest keywords)
  "Declare NAME as an icon that is like PARENT but for SPECIFICATION, with DOCUMENTATION and KEYWORDS.
Each element of SPECIFICATION is (KIND ALTERNATIVES... PROPERTIES...), where KIND is as in `icon-preference'.
KEYWORDS are `:help-echo' and those of `defface'; `:version' is required."
  (declare (indent 2))
  (unless (plist-get keywords :version) (error "There must be a :version keyword in `define-icon'"))
  `(let ((keywords (list ,@keywords)))
     (put ',name 'icon--properties (list ',parent ,specification ,documentation keywords))
     (internal--apply-custom-keywords
      ',name 'custom-icon (mapcan (lambda (key) (and (plist-member keywords key) (list key (plist-get keywords key))))
                                  '(:group :version :package-version :link :tag)))
     ',name))
