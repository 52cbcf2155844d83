;;; options.el --- Declaring and setting user options  -*- lexical-binding: t -*-

(provide 'custom)

(defun custom-initialize-default (symbol exp)
  "Give SYMBOL its saved value, or that of the form EXP, unless it has one. Its `:set' function is not called."
  (unless (default-boundp symbol)
    (set-default-toplevel-value symbol (eval (car (or (get symbol 'saved-value) (list exp))) t))))

(defun custom-initialize-set (symbol exp)
  "Like `custom-initialize-default' for SYMBOL and EXP, but through its `:set' function."
  (unless (default-boundp symbol) (custom-initialize-reset symbol exp)))

(defun custom-initialize-reset (symbol exp)
  "Call the `:set' function of SYMBOL with the value that it has, or else its saved one or that of the form EXP."
  (funcall (or (get symbol 'custom-set) #'set-default-toplevel-value) symbol
           (condition-case nil (funcall (or (get symbol 'custom-get) #'default-toplevel-value) symbol)
             (void-variable (eval (car (or (get symbol 'saved-value) (list exp))) t)))))

(defun custom-initialize-changed (symbol exp)
  "Like `custom-initialize-reset' for SYMBOL, but the value of EXP is set without its `:set' function."
  (if (or (default-boundp symbol) (get symbol 'saved-value))
      (custom-initialize-reset symbol exp)
    (custom-initialize-default symbol exp)))

(defalias 'custom-initialize-delay #'custom-initialize-set)

(defun custom-add-to-group (group option widget)
  "Make OPTION, of the kind WIDGET, a member of GROUP."
  (unless (member (list option widget) (get group 'custom-group))
    (put group 'custom-group (append (get group 'custom-group) (list (list option widget))))))

(defun internal--apply-custom-keywords (symbol kind keywords)
  "Record the KEYWORDS of the declaration of SYMBOL, which is of KIND."
  (while keywords
    (let ((keyword (pop keywords)) (value (pop keywords)))
      (cond ((eq keyword :group) (custom-add-to-group value symbol kind))
            ((eq keyword :safe) (put symbol 'safe-local-variable value))
            ((eq keyword :risky) (put symbol 'risky-local-variable value))
            ((memq keyword '(:link :load :require))
             (let ((property (intern (format "custom-%ss" (substring (symbol-name keyword) 1)))))
               (put symbol property (cons value (remove value (get symbol property))))))
            (t (put symbol (intern (concat "custom-" (substring (symbol-name keyword) 1))) value))))))

(defun custom-declare-variable (symbol default doc &rest args)
  "Declare SYMBOL as an option whose standard value is that of the form DEFAULT, with DOC and the keywords ARGS."
  (put symbol 'standard-value (list default))
  (internal--define-uninitialized-variable symbol doc)
  (internal--apply-custom-keywords symbol 'custom-variable args)
  (funcall (or (get symbol 'custom-initialize) #'custom-initialize-reset) symbol default)
  (when (plist-get args :local) (make-variable-buffer-local symbol))
  (when (eq (plist-get args :local) 'permanent) (put symbol 'permanent-local t))
  symbol)

(defmacro defcustom (symbol standard doc &rest args)
  "Declare SYMBOL as a user option whose standard value is STANDARD, with DOC and the keywords ARGS."
  (declare (indent defun) (doc-string 3))
  `(custom-declare-variable ',symbol ,(if lexical-binding `(list 'funcall (list 'function (lambda () ,standard))) `',standard)
                            ,doc ,@args))

(defun custom-declare-group (symbol members doc &rest args)
  "Declare SYMBOL as a group of options with MEMBERS, DOC and the keywords ARGS."
  (dolist (member members) (apply #'custom-add-to-group symbol member))
  (put symbol 'group-documentation doc)
  (internal--apply-custom-keywords symbol 'custom-group args)
  symbol)

(defmacro defgroup (symbol members doc &rest args)
  "Declare SYMBOL as a group of options with MEMBERS, DOC and the keywords ARGS."
  (declare (indent defun) (doc-string 3))
  `(custom-declare-group ',symbol ,members ,doc ,@args))

(defun custom-variable-p (variable)
  "Return non-nil if VARIABLE is a user option."
  (and (symbolp variable) (get (indirect-variable variable) 'standard-value)))

(defun custom-set-minor-mode (variable value)
  "Turn the minor mode whose variable is VARIABLE on or off, as VALUE says."
  (funcall (or (get variable :minor-mode-function) variable) (if value 1 0)))

(defun customize-set-variable (variable value &optional _comment)
  "Set the option VARIABLE to VALUE through its `:set' function, and return VALUE."
  (funcall (or (get variable 'custom-set) #'set-default) variable value)
  (put variable 'customized-value (list (macroexp-quote value)))
  value)

(defmacro setopt (&rest pairs)
  "Set each option in PAIRS to the value of the form after it, through its `:set' function."
  (internal--assignments pairs (lambda (option value) `(customize-set-variable ',option ,value))))

(defun custom-set-variables (&rest settings)
  "Apply SETTINGS, each (OPTION FORM [NOW [FEATURES]]). An option that is not defined gets its value when it is."
  (dolist (setting settings)
    (let ((option (indirect-variable (car setting))))
      (mapc #'require (nth 3 setting))
      (put option 'saved-value (list (nth 1 setting)))
      (when (or (nth 2 setting) (default-boundp option))
        (funcall (or (get option 'custom-set) #'set-default) option (eval (nth 1 setting) t))))))
