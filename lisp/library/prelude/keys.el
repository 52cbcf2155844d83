;;; keys.el --- Binding keys  -*- lexical-binding: t -*-

(defun global-set-key (key command)
  "Bind the key sequence KEY to COMMAND in the global keymap."
  (interactive "KSet key globally: \nCSet key to command: ")
  (define-key (current-global-map) key command))

(defun local-set-key (key command)
  "Bind the key sequence KEY to COMMAND in the current buffer's keymap, which its major mode shares."
  (interactive "KSet key locally: \nCSet key to command: ")
  (unless (current-local-map) (use-local-map (make-sparse-keymap)))
  (define-key (current-local-map) key command))

(defun global-unset-key (key)
  "Take away the global binding of the key sequence KEY."
  (interactive "kUnset key globally: ")
  (global-set-key key nil))

(defun local-unset-key (key)
  "Take away the local binding of the key sequence KEY."
  (interactive "kUnset key locally: ")
  (when (current-local-map) (local-set-key key nil)))

(defun internal--checked-key (key)
  "Return the events of KEY, which must satisfy `key-valid-p'."
  (if (key-valid-p key) (key-parse key) (error "%S is not a valid key definition; see `key-valid-p'" key)))

(defun keymap-set (keymap key definition)
  "In KEYMAP, bind KEY, in the notation of `key-valid-p', to DEFINITION. A string there stands for keys too."
  (define-key keymap (internal--checked-key key) (if (stringp definition) (internal--checked-key definition) definition)))

(defun keymap-unset (keymap key &optional remove)
  "In KEYMAP, bind KEY to nil, or with REMOVE take its binding away so that an inherited one shows."
  (define-key keymap (internal--checked-key key) nil remove))

(defun keymap-global-set (key command)
  "Bind KEY, in the notation of `key-valid-p', to COMMAND in the global keymap."
  (keymap-set (current-global-map) key command))

(defun keymap-global-unset (key &optional remove)
  "Take away the global binding of KEY; REMOVE is as for `keymap-unset'."
  (keymap-unset (current-global-map) key remove))

(defun keymap-local-set (key command)
  "Bind KEY, in the notation of `key-valid-p', to COMMAND in the current buffer's keymap."
  (unless (current-local-map) (use-local-map (make-sparse-keymap)))
  (keymap-set (current-local-map) key command))

(defun keymap-lookup (keymap key &optional accept-default no-remap position)
  "Return the binding of KEY in KEYMAP, or in the keymaps in force at POSITION if that is nil.
ACCEPT-DEFAULT and NO-REMAP are as for `key-binding'."
  (if keymap
      (let ((binding (lookup-key keymap (internal--checked-key key) accept-default)))
        (or (and (not no-remap) (symbolp binding) (command-remapping binding)) binding))
    (key-binding (internal--checked-key key) accept-default no-remap position)))

(defun make-composed-keymap (maps &optional parent)
  "Return a keymap that looks in MAPS, a keymap or a list of them, and then in PARENT."
  `(keymap ,@(if (keymapp maps) (list maps) maps) ,@parent))

(defun define-prefix-command (command &optional mapvar name)
  "Make a new keymap, with the prompt NAME, the function of COMMAND and the value of MAPVAR or COMMAND."
  (set (or mapvar command) (fset command (make-sparse-keymap name)))
  command)

(defun suppress-keymap (map &optional nodigits)
  "Make the characters that insert themselves undefined in MAP; digits give a prefix argument unless NODIGITS."
  (define-key map [remap self-insert-command] #'undefined)
  (unless nodigits
    (define-key map "-" #'negative-argument)
    (dotimes (digit 10) (define-key map (vector (+ ?0 digit)) #'digit-argument))))

(defun define-key-after (keymap key definition &optional after)
  "Bind KEY to DEFINITION in KEYMAP, placing it after the event AFTER, or last; that orders a menu."
  (let ((map (if (> (length key) 1) (lookup-key keymap (substring key 0 -1)) keymap))
        (event (aref key (1- (length key)))))
    (setq map (or (indirect-function map) map))
    (define-key map (vector event) nil t)
    (while (and (consp (cdr map)) (not (eq (cadr map) 'keymap)) (not (and after (equal (car-safe (car map)) after))))
      (setq map (cdr map)))
    (setcdr map (cons (cons event definition) (cdr map)))
    definition))

(defun define-keymap (&rest definitions)
  "Return a keymap with DEFINITIONS, which are keys and bindings in turn, after any of the keywords
`:full', `:parent', `:suppress', `:name', `:prefix' and `:keymap' with their values."
  (declare (indent defun))
  (let (options)
    (while (and (keywordp (car definitions)) (not (eq (car definitions) :menu)))
      (setq options (plist-put options (pop definitions) (pop definitions))))
    (let ((map (or (plist-get options :keymap)
                   (funcall (if (plist-get options :full) #'make-keymap #'make-sparse-keymap) (plist-get options :name)))))
      (when-let* ((how (plist-get options :suppress))) (suppress-keymap map (eq how 'nodigits)))
      (when-let* ((parent (plist-get options :parent))) (set-keymap-parent map parent))
      (when-let* ((prefix (plist-get options :prefix))) (set prefix (fset prefix map)))
      (while definitions
        (unless (cdr definitions) (error "Uneven number of key/definition pairs"))
        (let ((key (pop definitions)) (binding (pop definitions)))
          (if (eq key :menu) (easy-menu-do-define nil map "" binding) (keymap-set map key binding))))
      map)))

(defmacro defvar-keymap (name &rest definitions)
  "Define NAME as a variable that holds the keymap that `define-keymap' makes of DEFINITIONS.
The keyword `:doc' gives its docstring."
  (declare (indent 1))
  (let (options doc)
    (while (and (keywordp (car definitions)) (not (eq (car definitions) :menu)))
      (let ((keyword (pop definitions)) (value (pop definitions)))
        (if (eq keyword :doc) (setq doc value) (setq options `(,@options ,keyword ,value)))))
    `(defvar ,name (define-keymap ,@options ,@definitions) ,@(and doc (list doc)))))
