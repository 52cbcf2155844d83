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

(defun internal--read-binding (where)
  "Read a key to set WHERE and a command, and return a list of the key's notation and the command."
  (let ((key (key-description (read-key-sequence (format "Set key %s: " where) nil t))))
    (list key (read-command (format "Set key %s to command: " key)))))

(defun keymap-set (keymap key definition)
  "In KEYMAP, bind KEY, in the notation of `key-valid-p', to DEFINITION. A string there stands for keys too."
  (define-key keymap (internal--checked-key key) (if (stringp definition) (internal--checked-key definition) definition)))

(defun keymap-unset (keymap key &optional remove)
  "In KEYMAP, bind KEY to nil, or with REMOVE take its binding away so that an inherited one shows."
  (define-key keymap (internal--checked-key key) nil remove))

(defun keymap-global-set (key command)
  "Bind KEY, in the notation of `key-valid-p', to COMMAND in the global keymap."
  (interactive (internal--read-binding "globally"))
  (keymap-set (current-global-map) key command))

(defun keymap-global-unset (key &optional remove)
  "Take away the global binding of KEY; REMOVE is as for `keymap-unset'."
  (interactive (list (key-description (read-key-sequence "Unset key globally: ")) current-prefix-arg))
  (keymap-unset (current-global-map) key remove))

(defun keymap-local-set (key command)
  "Bind KEY, in the notation of `key-valid-p', to COMMAND in the current buffer's keymap."
  (interactive (internal--read-binding "locally"))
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
The keyword `:doc' gives its docstring. `:repeat' makes it the `repeat-map' of its commands; that may be a plist with
more commands to `:enter' it, ones that `:exit' it, and `:hints'."
  (declare (indent 1))
  (let (options doc repeat)
    (while (and (keywordp (car definitions)) (not (eq (car definitions) :menu)))
      (let ((keyword (pop definitions)) (value (pop definitions)))
        (cond ((eq keyword :doc) (setq doc value))
              ((eq keyword :repeat) (setq repeat value))
              (t (setq options `(,@options ,keyword ,value))))))
    (let ((definition `(defvar ,name (define-keymap ,@options ,@definitions) ,@(and doc (list doc)))))
      (if repeat `(prog1 ,definition (internal--make-repeat-map ',name ',(and (consp repeat) repeat))) definition))))

(defun internal--make-repeat-map (name options)
  "Make the keymap in the variable NAME the `repeat-map' of its commands, with the OPTIONS of `defvar-keymap'."
  (dolist (command (plist-get options :enter)) (put command 'repeat-map name))
  (dolist (hint (plist-get options :hints)) (put (car hint) 'repeat-hint (cdr hint)))
  (map-keymap (lambda (_ command)
                (when (and command (symbolp command) (not (memq command (plist-get options :exit))))
                  (put command 'repeat-map name)))
              (symbol-value name)))

(defun keymap-local-unset (key &optional remove)
  "Take away the local binding of KEY; REMOVE is as for `keymap-unset'."
  (interactive (list (key-description (read-key-sequence "Unset key locally: ")) current-prefix-arg))
  (when (current-local-map) (keymap-unset (current-local-map) key remove)))

(defun keymap-set-after (keymap key definition &optional after)
  "Like `define-key-after' for KEYMAP, with KEY and AFTER in the notation of `key-valid-p', and DEFINITION."
  (define-key-after keymap (internal--checked-key key)
    (if (stringp definition) (internal--checked-key definition) definition)
    (if (stringp after) (aref (internal--checked-key after) 0) after)))

(defun local-key-binding (keys &optional accept-default)
  "Return the binding of KEYS in the current buffer's keymap. ACCEPT-DEFAULT is as for `lookup-key'."
  (and (current-local-map) (lookup-key (current-local-map) keys accept-default)))

(defun global-key-binding (keys &optional accept-default)
  "Return the binding of KEYS in the global keymap. ACCEPT-DEFAULT is as for `lookup-key'."
  (lookup-key (current-global-map) keys accept-default))

(defun keymap-local-lookup (keys &optional accept-default)
  "Like `local-key-binding', with KEYS in the notation of `key-valid-p', and ACCEPT-DEFAULT."
  (and (current-local-map) (keymap-lookup (current-local-map) keys accept-default)))

(defun keymap-global-lookup (keys &optional accept-default message)
  "Like `global-key-binding', with KEYS in the notation of `key-valid-p', and ACCEPT-DEFAULT. MESSAGE shows it too."
  (interactive (list (key-description (read-key-sequence "Look up key in global keymap: ")) nil t))
  (let ((binding (keymap-lookup (current-global-map) keys accept-default)))
    (when message (message "%s is bound to %s globally" keys binding))
    binding))

(defun accessible-keymaps (keymap &optional prefix)
  "Return an alist of the key sequences that lead from KEYMAP to keymaps, and those keymaps.
With PREFIX, only the sequences that start with it are there."
  (let* ((start (if prefix (lookup-key keymap prefix) keymap))
         (found (and (keymapp start) (list (cons (vconcat prefix) (or (indirect-function start) start)))))
         (tail found))
    (while tail
      (let* ((keys (caar tail)) (is-meta (and (> (length keys) 0) (eq (aref keys (1- (length keys))) ?\e))))
        (map-keymap
         (lambda (event binding)
           (let ((map (indirect-function (internal--menu-item-command binding))))
             (when (and (eq (car-safe map) 'keymap) (not (rassq map found)))
               (nconc found (list (cons (if (and is-meta (integerp event) (not (eq event ?\e)))
                                            (vconcat (substring keys 0 -1) (list (logior event ?\M-\0)))
                                          (vconcat keys (list event)))
                                        map))))))
         (cdar tail)))
      (pop tail))
    found))

(defun internal--menu-item-command (binding)
  "Return what BINDING runs, which is BINDING itself unless it is a menu item."
  (while (stringp (car-safe binding)) (pop binding))
  (if (eq (car-safe binding) 'menu-item) (nth 2 binding) binding))

(defun substitute-key-definition (olddef newdef keymap &optional oldmap prefix)
  "In KEYMAP, bind to NEWDEF each key that runs OLDDEF in OLDMAP, by default KEYMAP itself.
PREFIX is put before those keys."
  (dolist (entry (accessible-keymaps (or oldmap keymap)))
    (map-keymap (lambda (event binding)
                  (let ((command (internal--menu-item-command binding)))
                    (when (if (or (stringp command) (vectorp command)) (equal command olddef) (eq command olddef))
                      (define-key keymap (vconcat prefix (car entry) (list event))
                                  (cond ((eq command binding) newdef)
                                        ((stringp (car binding)) (cons (car binding) newdef))
                                        (t `(menu-item ,(cadr binding) ,newdef ,@(nthcdr 3 binding))))))))
                (cdr entry))))

(defun keymap-substitute (keymap olddef newdef &optional oldmap prefix)
  "Like `substitute-key-definition', with KEYMAP before OLDDEF, NEWDEF, OLDMAP and PREFIX."
  (substitute-key-definition olddef newdef keymap oldmap prefix))

(defun map-keymap-sorted (function keymap)
  "Like `map-keymap' with FUNCTION and KEYMAP, but in the order of the events: characters, then symbols."
  (let (entries)
    (map-keymap (lambda (event binding) (push (cons event binding) entries)) keymap)
    (dolist (entry (sort (nreverse entries)
                         :key (lambda (entry)
                                (let ((event (or (car-safe (car entry)) (car entry))))
                                  (if (integerp event) (list 0 event) (list 1 (format "%s" event)))))))
      (funcall function (car entry) (cdr entry)))))

(defun keymap-canonicalize (map)
  "Return a keymap like MAP that has no parent and binds each event once."
  (let ((result (make-sparse-keymap (keymap-prompt map))) entries)
    (map-keymap (lambda (event binding)
                  (let ((earlier (assoc event entries)))
                    (cond ((not earlier) (push (cons event binding) entries))
                          ((and (keymapp (cdr earlier)) (keymapp binding))
                           (setcdr earlier (make-composed-keymap (list (cdr earlier) binding)))))))
                map)
    (dolist (entry entries result) (define-key result (vector (car entry)) (cdr entry)))))
