;;; options.el --- Declaring and setting user options  -*- lexical-binding: t -*-

(provide 'custom)

(defun internal--initial-value (symbol exp)
  "Return the value that the user or a theme has for the option SYMBOL, or else that of the form EXP."
  (eval (car (or (get symbol 'saved-value) (cdar (get symbol 'theme-value)) (list exp))) t))

(defun custom-initialize-default (symbol exp)
  "Give SYMBOL its saved value, or that of the form EXP, unless it has one. Its `:set' function is not called."
  (unless (default-boundp symbol)
    (set-default-toplevel-value symbol (internal--initial-value symbol exp))))

(defun custom-initialize-set (symbol exp)
  "Like `custom-initialize-default' for SYMBOL and EXP, but through its `:set' function."
  (unless (default-boundp symbol) (custom-initialize-reset symbol exp)))

(defun custom-initialize-reset (symbol exp)
  "Call the `:set' function of SYMBOL with the value that it has, or else its saved one or that of the form EXP."
  (funcall (or (get symbol 'custom-set) #'set-default-toplevel-value) symbol
           (condition-case nil (funcall (or (get symbol 'custom-get) #'default-toplevel-value) symbol)
             (void-variable (internal--initial-value symbol exp)))))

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

(defvar custom-current-group-alist nil "An alist of files, each with the last group that it has declared.")

(defun custom-current-group ()
  "Return the group that the file being loaded has declared last, or nil."
  (cdr (assoc load-file-name custom-current-group-alist)))

(defun internal--add-to-property (symbol property element)
  "Put ELEMENT in front of the list in the PROPERTY of SYMBOL, unless it is there."
  (unless (member element (get symbol property)) (put symbol property (cons element (get symbol property)))))

(defun custom-add-option (symbol option)
  "Have Customize suggest OPTION as an element of the value of SYMBOL."
  (internal--add-to-property symbol 'custom-options option))

(defalias 'custom-add-frequent-value #'custom-add-option)

(defun custom-add-link (symbol widget)
  "Have Customize show the link WIDGET with SYMBOL."
  (internal--add-to-property symbol 'custom-links widget))

(defun custom-add-load (symbol load)
  "Have Customize load the file or feature LOAD before it shows SYMBOL."
  (internal--add-to-property symbol 'custom-loads load))

(defun custom-autoload (symbol load &optional noset)
  "Mark SYMBOL as an option that LOAD declares. Unless NOSET, setting it with Customize loads that first."
  (put symbol 'custom-autoload (if noset 'noset t))
  (custom-add-load symbol load))

(defun custom-handle-keyword (symbol keyword value kind)
  "Record one KEYWORD, with its VALUE, of the declaration of SYMBOL, which is of KIND."
  (let ((is-option (eq kind 'custom-variable)))
    (cond ((eq keyword :group) (custom-add-to-group value symbol kind))
          ((eq keyword :link) (custom-add-link symbol value))
          ((eq keyword :load) (custom-add-load symbol value))
          ((eq keyword :set-after) (put symbol 'custom-dependencies value))
          ((and is-option (eq keyword :safe)) (put symbol 'safe-local-variable value))
          ((and is-option (eq keyword :risky)) (put symbol 'risky-local-variable value))
          ((and is-option (eq keyword :require)) (internal--add-to-property symbol 'custom-requests value))
          ((and is-option (eq keyword :options)) (dolist (option (reverse value)) (custom-add-option symbol option)))
          ((and is-option (memq keyword '(:local :initialize))))
          ((or (memq keyword '(:tag :version :package-version))
               (memq keyword (if is-option '(:type :set :get) '(:prefix))))
           (put symbol (intern (concat "custom-" (substring (symbol-name keyword) 1))) value))
          (t (error "Unknown keyword %s" keyword)))))

(defun internal--apply-custom-keywords (symbol kind keywords)
  "Record the KEYWORDS of the declaration of SYMBOL, which is of KIND. Without a `:group' it joins its file's."
  (when (and (not (plist-member keywords :group)) (not (eq kind 'custom-group)) (custom-current-group))
    (custom-add-to-group (custom-current-group) symbol kind))
  (while keywords
    (unless (symbolp (car keywords)) (error "Junk in args %S" keywords))
    (unless (cdr keywords) (error "Keyword %s is missing an argument" (car keywords)))
    (custom-handle-keyword symbol (pop keywords) (pop keywords) kind)))

(defun custom-declare-variable (symbol default doc &rest args)
  "Declare SYMBOL as an option whose standard value is that of the form DEFAULT, with DOC and the keywords ARGS."
  (put symbol 'standard-value (list default))
  (put symbol 'force-value nil)
  (internal--define-uninitialized-variable symbol doc)
  (internal--apply-custom-keywords symbol 'custom-variable args)
  (funcall (or (plist-get args :initialize) #'custom-initialize-reset) symbol default)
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
  (setq custom-current-group-alist (cons (cons load-file-name symbol) custom-current-group-alist))
  (internal--apply-custom-keywords symbol 'custom-group args)
  symbol)

(defmacro defgroup (symbol members doc &rest args)
  "Declare SYMBOL as a group of options with MEMBERS, DOC and the keywords ARGS."
  (declare (indent defun) (doc-string 3))
  `(custom-declare-group ',symbol ,members ,doc ,@args))

(defun custom-variable-p (variable)
  "Return non-nil if VARIABLE is a user option."
  (and (symbolp variable)
       (or (get (indirect-variable variable) 'standard-value) (get variable 'custom-autoload))))

(defun custom-set-minor-mode (variable value)
  "Turn the minor mode whose variable is VARIABLE on or off, as VALUE says."
  (funcall (or (get variable :minor-mode-function) variable) (if value 1 0)))

;;; Setting

(defun setopt--set (variable value)
  "Set the option VARIABLE to VALUE through its `:set' function, with a warning if VALUE is not of its type."
  (when (get variable 'custom-loads) (custom-load-symbol variable))
  (let* ((type (get variable 'custom-type))
         (plain (cdr (assq type '((boolean . booleanp) (sexp . always) (integer . integerp) (natnum . natnump)
                                  (number . numberp) (string . stringp) (symbol . symbolp))))))
    ;; The commonest types are checked without opening the widgets' library.
    (unless (or (not type) (if plain (funcall plain value) (widget-apply (widget-convert type) :match value)))
      (warn "Value `%S' does not match type %s" value type)))
  (put variable 'custom-check-value (list value))
  (funcall (or (get variable 'custom-set) #'set-default) variable value))

(defmacro setopt (&rest pairs)
  "Set each option in PAIRS to the value of the form after it, through its `:set' function."
  (unless (zerop (% (length pairs) 2)) (error "PAIRS must have an even number of variable/value members"))
  (internal--assignments pairs (lambda (option value) `(setopt--set ',option ,value))))
