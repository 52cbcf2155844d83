;;; modes.el --- What all major and minor modes share  -*- lexical-binding: t -*-

(defmacro buffer-local-set-state (&rest pairs)
  "Like `setq-local' with PAIRS, but return what `buffer-local-restore-state' needs to undo it."
  (let ((rest pairs) states)
    (while rest
      (let ((name (pop rest)))
        (push `(list ',name (local-variable-p ',name) (bound-and-true-p ,name)) states)
        (pop rest)))
    `(prog1 (list ,@(nreverse states)) (setq-local ,@pairs))))

(defun buffer-local-restore-state (states)
  "Put back the variables in STATES, a value of `buffer-local-set-state'."
  (dolist (state states)
    (if (cadr state) (set (make-local-variable (car state)) (nth 2 state)) (kill-local-variable (car state)))))

(provide 'easy-mmode)
(provide 'derived)

(defvar minor-mode-list nil "The commands of all the minor modes.")
(defvar global-minor-modes nil "The global minor modes that are on.")
(defvar change-major-mode-after-body-hook nil "Hook run after a major mode's body, before its own hooks.")
(defvar after-change-major-mode-hook nil "Hook run last of all on entering a major mode.")
(defvar delay-mode-hooks nil "Non-nil makes `run-mode-hooks' keep its hooks for its next call.")
(defvar delayed-mode-hooks nil "The hooks that wait for `run-mode-hooks', latest first.")
(defvar delayed-after-hook-functions nil "Functions to call once the delayed mode hooks have run.")
(make-variable-buffer-local 'delayed-mode-hooks)
(make-variable-buffer-local 'delayed-after-hook-functions)
(put 'delay-mode-hooks 'permanent-local t)

(defmacro delay-mode-hooks (&rest body)
  "Evaluate BODY, keeping the mode hooks that it runs for the next `run-mode-hooks'."
  (declare (indent 0))
  `(progn (make-local-variable 'delay-mode-hooks)
          (let ((delay-mode-hooks t)) ,@body)))

(defvar file-major-mode-hook nil
  "Hook run in a buffer that visits a file, between the major mode's hooks and `after-change-major-mode-hook'.")

(defun run-mode-hooks (&rest hooks)
  "Run the delayed mode hooks, HOOKS, and the hooks for any change of major mode."
  (if delay-mode-hooks
      (setq delayed-mode-hooks (append (reverse hooks) delayed-mode-hooks))
    (let ((hooks (append (reverse delayed-mode-hooks) hooks)) (after (reverse delayed-after-hook-functions)))
      (kill-local-variable 'delayed-mode-hooks)
      (kill-local-variable 'delayed-after-hook-functions)
      (apply #'run-hooks 'change-major-mode-after-body-hook hooks)
      (when buffer-file-name (run-hooks 'file-major-mode-hook))
      (run-hooks 'after-change-major-mode-hook)
      (mapc #'funcall after))))

(defun fundamental-mode ()
  "The major mode that is for nothing in particular."
  (interactive)
  (kill-all-local-variables)
  (run-mode-hooks))

(defun set-buffer-major-mode (buffer)
  "Put BUFFER in the major mode for new buffers: the default value of `major-mode', or if that is nil the present one."
  (let ((mode (cond ((equal (buffer-name buffer) "*scratch*") (bound-and-true-p initial-major-mode))
                    ((default-value 'major-mode))
                    ((not (get major-mode 'mode-class)) major-mode))))
    (when mode (with-current-buffer buffer (funcall mode)))
    nil))

(defun internal--mode-part (mode suffix)
  "Return the value of the variable whose name is that of MODE and SUFFIX, or nil."
  (let ((variable (intern-soft (concat (symbol-name mode) suffix))))
    (and variable (boundp variable) (symbol-value variable))))

(defun internal--enter-major-mode (mode parent title body &optional tables after)
  "Enter MODE, called TITLE, by way of PARENT if that is non-nil, and call BODY and then its hooks and AFTER.
TABLES is a plist of the `:syntax-table' and `:abbrev-table' to use instead of those named after MODE."
  (make-local-variable 'delay-mode-hooks)
  (let ((delay-mode-hooks t)
        (map (internal--mode-part mode "-map"))
        (syntax (cadr (or (plist-member tables :syntax-table) (list nil (internal--mode-part mode "-syntax-table")))))
        (abbrevs (cadr (or (plist-member tables :abbrev-table) (list nil (internal--mode-part mode "-abbrev-table"))))))
    (if parent (funcall parent) (kill-all-local-variables))
    (setq major-mode mode mode-name title)
    (if (and parent (get parent 'mode-class)) (put mode 'mode-class (get parent 'mode-class)))
    (if (and parent map (not (keymap-parent map)) (not (eq map (current-local-map))))
        (set-keymap-parent map (current-local-map)))
    (use-local-map map)
    (if (and syntax (not (eq syntax (syntax-table))) (memq (char-table-parent syntax) (list nil (standard-syntax-table))))
        (set-char-table-parent syntax (syntax-table)))
    (if syntax (set-syntax-table syntax))
    (if abbrevs (internal--use-abbrev-table abbrevs parent))
    (funcall body))
  (if after (setq delayed-after-hook-functions (cons after delayed-after-hook-functions)))
  (run-mode-hooks (intern (concat (symbol-name mode) "-hook"))))

(defun internal--use-abbrev-table (table inherit)
  "Make TABLE the buffer's abbrev table; with INHERIT, its parent is the one that the buffer had.
A table's properties are those of its symbol with the empty name, so this needs no plugin."
  (let ((properties (intern "" table)) (previous (and (local-variable-p 'local-abbrev-table) local-abbrev-table)))
    (if (and inherit previous (not (eq previous table)) (not (get properties :parents)))
        (put properties :parents (list previous)))
    (set (make-local-variable 'local-abbrev-table) table)))

(defmacro define-derived-mode (child parent name &rest body)
  "Define CHILD as a major mode called NAME that builds on the mode PARENT, or on none if that is nil.
BODY may start with a docstring and the keywords `:syntax-table', `:abbrev-table', `:after-hook', `:interactive'
and `:group'. The mode gets a hook, a keymap and, unless the keywords say otherwise, tables of its own."
  (declare (indent defun) (doc-string 4))
  (let ((parent (and (not (eq parent 'fundamental-mode)) parent))
        (doc (if (stringp (car body)) (pop body) (format "A major mode%s." (if parent (format " based on `%s'" parent) ""))))
        (part (lambda (suffix) (intern (format "%s-%s" child suffix))))
        options)
    (while (keywordp (car body)) (setq options (plist-put options (pop body) (pop body))))
    `(progn
       (defvar ,(funcall part "hook") nil ,(format "Hook run on entering `%s'." child))
       (defvar ,(funcall part "map") (make-sparse-keymap) ,(format "The keymap of `%s'." child))
       ,@(unless (plist-member options :syntax-table)
           `((defvar ,(funcall part "syntax-table") (make-syntax-table) ,(format "The syntax table of `%s'." child))))
       ,@(unless (plist-member options :abbrev-table)
           `((defvar ,(funcall part "abbrev-table") (obarray-make) ,(format "The abbrev table of `%s'." child))
             (add-to-list 'abbrev-table-name-list ',(funcall part "abbrev-table"))))
       (derived-mode-set-parent ',child ',parent)
       ,@(and (plist-get options :group) `((put ',child 'custom-mode-group ,(plist-get options :group))))
       (defun ,child ()
         ,doc
         ,@(and (cadr (or (plist-member options :interactive) '(nil t))) '((interactive)))
         (internal--enter-major-mode
          ',child ',parent ,name (lambda () ,@body)
          (list ,@(mapcan (lambda (key) (take 2 (plist-member options key))) '(:syntax-table :abbrev-table)))
          ,(and (plist-get options :after-hook) `(lambda () ,(plist-get options :after-hook))))))))

(defun derived-mode-set-parent (mode parent)
  "Note that MODE builds on PARENT."
  (put mode 'derived-mode-parent parent))

(defun derived-mode-add-parents (mode extra-parents)
  "Have MODE count as derived from the modes EXTRA-PARENTS too."
  (put mode 'derived-mode-extra-parents extra-parents))

(defun derived-mode-all-parents (mode &optional _known-children)
  "Return MODE and the modes that it is derived from, nearest first."
  (let ((pending (list mode)) modes)
    (while pending
      (let* ((next (pop pending)) (alias (symbol-function next)))
        (when (and next (not (memq next modes)))
          (push next modes)
          (setq pending `(,@pending ,(or (get next 'derived-mode-parent) (and (symbolp alias) alias))
                                    ,@(get next 'derived-mode-extra-parents))))))
    (nreverse modes)))

(defun provided-mode-derived-p (mode &optional modes &rest old-modes)
  "Return the first of MODES, a mode or a list, and OLD-MODES that MODE is or is derived from; or nil."
  (let ((lineage (derived-mode-all-parents mode)) (wanted (append (ensure-list modes) old-modes)))
    (while (and wanted (not (memq (car wanted) lineage))) (pop wanted))
    (car wanted)))

(defun derived-mode-p (&optional modes &rest old-modes)
  "Return the first of MODES, a mode or a list, and OLD-MODES that the major mode is or is derived from; or nil."
  (apply #'provided-mode-derived-p major-mode modes old-modes))

;;; Minor modes

(defun add-minor-mode (toggle name &optional keymap after toggle-fun)
  "Register the minor mode whose variable is TOGGLE, with the lighter NAME and KEYMAP.
It is listed after the mode AFTER, if given. TOGGLE-FUN is its command, if that has another name."
  (add-to-list 'minor-mode-list toggle)
  (when (and toggle-fun (not (eq toggle-fun toggle))) (put toggle :minor-mode-function toggle-fun))
  (let ((register (lambda (alist value)
                    (let ((own (assq toggle (symbol-value alist))) (place (memq (assq after (symbol-value alist)) (symbol-value alist))))
                      (cond (own (setcdr own value))
                            (place (push (cons toggle value) (cdr place)))
                            (t (set alist (cons (cons toggle value) (symbol-value alist)))))))))
    (when name (funcall register 'minor-mode-alist (list name)))
    (when keymap (funcall register 'minor-mode-map-alist keymap))))

(defun internal--note-minor-mode (mode on global)
  "Record whether MODE, which may be GLOBAL, is ON."
  (let ((list (if global 'global-minor-modes 'local-minor-modes)))
    (set list (append (and on (list mode)) (remq mode (symbol-value list))))))

(defun internal--finish-minor-mode (mode on global announce)
  "Record that MODE, which may be GLOBAL, is ON or not, and run its hooks. ANNOUNCE also tells the user."
  (internal--note-minor-mode mode on global)
  (run-hooks (intern (format "%s-hook" mode)) (intern (format "%s-%s-hook" mode (if on "on" "off"))))
  (if (and announce (not (current-message)))
      (message "%s mode %s%s" (capitalize (string-remove-suffix "-minor" (string-remove-suffix "-mode" (symbol-name mode))))
               (if on "enabled" "disabled") (if global "" " in current buffer"))))

(defun easy-mmode-define-keymap (bindings &optional name map _args)
  "Add BINDINGS, an alist of keys and commands, to MAP or to a new keymap called NAME, and return it."
  (let ((map (or map (make-sparse-keymap name))))
    (dolist (binding bindings map)
      (dolist (key (ensure-list (car binding))) (define-key map key (cdr binding))))))

(defmacro define-minor-mode (mode doc &rest body)
  "Define MODE, with the docstring DOC, as a minor mode that evaluates BODY when it is turned on or off.
BODY may start with the keywords `:init-value', `:lighter', `:keymap', `:global', `:variable', `:after-hook' and
`:interactive', and for a global mode those of `defcustom'."
  (declare (indent defun) (doc-string 2))
  (let ((map (intern (format "%s-map" mode))) options custom)
    (dolist (key '(:init-value :lighter :keymap))
      (when (and body (not (keywordp (car body)))) (setq options (plist-put options key (pop body)))))
    (while (keywordp (car body))
      (let ((key (pop body)) (value (pop body)))
        (if (memq key '(:init-value :lighter :keymap :global :variable :after-hook :interactive :extra-args))
            (setq options (plist-put options key value))
          (setq custom `(,@custom ,key ,value)))))
    (let* ((global (plist-get options :global)) (place (plist-get options :variable)) (keymap (plist-get options :keymap))
           (setter (and (consp place) (cdr place) (or (symbolp (cdr place)) (functionp (cdr place))) (cdr place)))
           (getter (cond (setter (car place)) (place) (global `(default-value ',mode)) (t mode)))
           (state `(cond ((eq arg 'toggle) (not ,getter)) ((and (numberp arg) (< arg 1)) nil) (t t)))
           (variable-doc (format "Non-nil while `%s' is on. Call that to change it." mode)))
      `(progn
         ,(cond (place nil)
                (global `(defcustom ,mode ,(plist-get options :init-value) ,variable-doc
                           :set #'custom-set-minor-mode :initialize #'custom-initialize-default :type 'boolean ,@custom))
                (t `(defvar-local ,mode ,(plist-get options :init-value) ,variable-doc)))
         (defvar ,(intern (format "%s-hook" mode)) nil ,(format "Hook run after `%s' is turned on or off." mode))
         (defun ,mode (&optional arg ,@(plist-get options :extra-args))
           ,(or doc (format "Toggle `%s'." mode))
           ,@(and (cadr (or (plist-member options :interactive) '(nil t)))
                  '((interactive (list (if current-prefix-arg (prefix-numeric-value current-prefix-arg) 'toggle)))))
           ,(cond (setter `(funcall #',setter ,state))
                  ((symbolp getter) `(setq ,getter ,state))
                  (place `(setf ,getter ,state))
                  (t `(setq-default ,mode ,state)))
           (internal--note-minor-mode ',mode ,getter ,(and global t))
           ,@body
           (internal--finish-minor-mode ',mode ,getter ,(and global t) (called-interactively-p 'any))
           ,(plist-get options :after-hook)
           ,getter)
         ,@(and keymap (not (symbolp keymap))
                `((defvar ,map (let ((keys ,keymap)) (if (keymapp keys) keys (easy-mmode-define-keymap keys)))
                    ,(format "The keymap of `%s'." mode))))
         (add-minor-mode ',(if (symbolp getter) getter mode) ',(plist-get options :lighter)
                         ,(if (and keymap (symbolp keymap)) keymap `(bound-and-true-p ,map)) nil ',mode)
         ',mode))))

(defun easy-mmode--globalized-predicate-p (predicate)
  "Return non-nil if PREDICATE admits the major mode. It is t, or a list of modes, (not MODE...), t and nil."
  (if (listp predicate)
      (catch 'verdict
        (dolist (entry (if (eq (car predicate) 'not) (list predicate t) predicate))
          (cond ((booleanp entry) (throw 'verdict entry))
                ((consp entry) (when (derived-mode-p (cdr entry)) (throw 'verdict nil)))
                ((derived-mode-p entry) (throw 'verdict t)))))
    predicate))

(defmacro define-globalized-minor-mode (global-mode mode turn-on &rest body)
  "Define GLOBAL-MODE as a minor mode that calls TURN-ON in every buffer, so that it can turn MODE on there.
BODY may start with the keywords of `define-minor-mode', and `:predicate' for the major modes that it applies to."
  (declare (indent defun))
  (let ((enable (intern (format "%s-enable-in-buffer" global-mode)))
        (explicit (intern (format "%s--set-explicitly" mode)))
        (modes (intern (concat (string-remove-suffix "-mode" (symbol-name global-mode)) "-modes")))
        (doc (if (stringp (car body)) (pop body) (format "Toggle `%s' in all buffers." mode)))
        predicate options)
    (while (keywordp (car body))
      (let ((key (pop body)) (value (pop body)))
        (if (eq key :predicate) (setq predicate (list value)) (setq options `(,@options ,key ,value)))))
    `(progn
       ,@(and predicate `((defcustom ,modes ,(car predicate) ,(format "The major modes that `%s' applies to." global-mode) :type 'sexp)))
       (defvar-local ,explicit nil ,(format "Non-nil if `%s' has been set since the major mode was." mode))
       (defun ,explicit () ,(format "Note that `%s' has been set." mode) (setq ,explicit t))
       (add-hook ',(intern (format "%s-hook" mode)) #',explicit)
       (defun ,enable (&optional always)
         ,(format "Turn `%s' on if it applies; unless ALWAYS, not if a mode hook has set it." mode)
         (when (and (or always (not ,explicit)) ,(if predicate `(easy-mmode--globalized-predicate-p ,modes) t))
           (funcall #',turn-on)))
       (define-minor-mode ,global-mode ,doc :global t ,@options
         (funcall (if ,global-mode #'add-hook #'remove-hook) 'after-change-major-mode-hook #',enable)
         (dolist (buffer (buffer-list))
           (when (buffer-live-p buffer)
             (with-current-buffer buffer
               (cond (,global-mode (,enable t)) ((bound-and-true-p ,mode) (,mode -1))))))
         ,@body))))

(defalias 'define-global-minor-mode #'define-globalized-minor-mode)
