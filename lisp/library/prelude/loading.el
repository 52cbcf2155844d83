;;; loading.el --- Finding, following and unloading libraries  -*- lexical-binding: t -*-

(defun autoloadp (object)
  "Return t if OBJECT is an autoload."
  (eq (car-safe object) 'autoload))

(defun load-file (file)
  "Load the Lisp file FILE, whose name is taken as it is."
  (interactive "fLoad file: ")
  (load (expand-file-name file) nil nil t))

(defun load-library (library)
  "Load the Lisp library named LIBRARY from `load-path'."
  (interactive "sLoad library: ")
  (load library))

(defun locate-library (library &optional nosuffix path interactive-call)
  "Return the name of the file that `load' would read for LIBRARY, or nil.
NOSUFFIX takes the name as it is, PATH replaces `load-path', and INTERACTIVE-CALL shows the result."
  (interactive (list (read-string "Locate library: ") nil nil t))
  (let ((file (internal--locate-library library nosuffix nil path)))
    (when interactive-call (message (if file "Library is file %s" "No library %s in search path") (or file library)))
    file))

(defun locate-file (filename path &optional suffixes predicate)
  "Return the first FILENAME with one of SUFFIXES in the directories of PATH that PREDICATE accepts, or nil.
PREDICATE is a function, or 1 or `executable' for files that can be run; by default the file must be readable."
  (let ((test (cond ((functionp predicate) predicate)
                    ((memq (car (ensure-list predicate)) '(1 executable)) #'file-executable-p)
                    (t #'file-readable-p))))
    (catch 'found
      (dolist (directory (if (file-name-absolute-p filename) '(nil) path))
        (dolist (suffix (or suffixes '("")))
          (let* ((file (concat (expand-file-name filename directory) suffix)) (verdict (funcall test file)))
            (when (and verdict (or (eq verdict 'dir-ok) (not (file-directory-p file)))) (throw 'found file))))))))

(defun symbol-file (symbol &optional type _native-p)
  "Return the file that defined SYMBOL, or nil. TYPE `defun' or `defvar' asks about just that definition."
  (if (and (memq type '(nil defun)) (autoloadp (symbol-function symbol)))
      (nth 1 (symbol-function symbol))
    (catch 'found
      (dolist (file load-history)
        (dolist (entry (cdr file))
          (when (if (consp entry)
                    (and (eq (cdr entry) symbol) (if type (eq (car entry) type) (not (eq (car entry) 'require))))
                  (and (eq entry symbol) (memq type '(nil defvar))))
            (throw 'found (car file))))))))

(defun eval-after-load (file form)
  "Evaluate FORM, or call it if it is a function, each time FILE has been loaded, and now if it already has.
FILE is a feature or the name of a library."
  (declare (indent 1))
  (let* ((key (if (stringp file)
                  (concat (if (file-name-absolute-p file) "\\`" "\\(?:\\`\\|/\\)")
                          (regexp-quote (if (file-name-absolute-p file) (expand-file-name file) file)) "\\(?:\\.elc?\\)?\\'")
                file))
         (function (if (functionp form) form (eval `(lambda () ,form) lexical-binding)))
         (entry (or (assoc key after-load-alist) (car (push (list key) after-load-alist)))))
    (unless (member function (cdr entry)) (nconc entry (list function)))
    (when (if (stringp key) (assoc key load-history (lambda (name key) (string-match-p key name))) (featurep key))
      (funcall function))))

(defmacro with-eval-after-load (file &rest body)
  "Evaluate BODY each time FILE, a feature or library, has been loaded, and now if it already has."
  (declare (indent 1))
  `(eval-after-load ,file (lambda () ,@body)))

(defun feature-file (feature)
  "Return the file that provided FEATURE, or nil."
  (if (featurep feature) (symbol-file feature 'provide) (error "%S is not a currently loaded feature" feature)))

(defun unload-feature (feature &optional force)
  "Take away what the library that provided FEATURE defined, and take its functions off all hooks.
Unless FORCE is non-nil, refuse if another library requires it. FEATURE-unload-function is called first, if it
exists, and can return non-nil to say that it has done everything."
  (interactive "SUnload feature: \nP")
  (let* ((history (assoc (feature-file feature) load-history))
         (own (intern-soft (format "%s-unload-function" feature)))
         (users (mapcan (lambda (file) (and (member (cons 'require feature) file) (list (car file)))) (remq history load-history))))
    (when (and users (not force)) (error "Loaded libraries %s depend on %s" users (car history)))
    (unless (and (fboundp own) (funcall own))
      (mapatoms (lambda (hook)
                  (when (and (boundp hook) (consp (symbol-value hook))
                             (string-match-p "-\\(?:hooks?\\|functions\\)\\'" (symbol-name hook)))
                    (dolist (function (symbol-value hook))
                      (when (member (cons 'defun function) history) (remove-hook hook function))))))
      (dolist (entry (cdr history))
        (cond ((symbolp entry) (makunbound entry))
              ((eq (car entry) 'provide) (setq features (delq (cdr entry) features)))
              ((memq (car entry) '(defun autoload))
               (let ((before (and (eq (car entry) 'defun) (get (cdr entry) 'autoload))))
                 (fset (cdr entry) (and before (cons 'autoload before))))))))
    (setq load-history (delq history load-history))
    nil))
