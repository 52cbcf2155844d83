;;; buffers.el --- Working in buffers  -*- lexical-binding: t -*-

(defmacro with-current-buffer (buffer-or-name &rest body)
  "Evaluate BODY with BUFFER-OR-NAME current."
  (declare (indent 1))
  `(save-current-buffer (set-buffer ,buffer-or-name) ,@body))

(defmacro with-temp-buffer (&rest body)
  "Evaluate BODY in a new, empty buffer, which is killed afterwards."
  (declare (indent 0))
  (let ((buffer (make-symbol "buffer")))
    `(let ((,buffer (generate-new-buffer " *temp*" t)))
       (with-current-buffer ,buffer
         (unwind-protect (progn ,@body)
           (and (buffer-name ,buffer) (kill-buffer ,buffer)))))))

(defmacro with-temp-file (file &rest body)
  "Evaluate BODY in a new, empty buffer, and write that to FILE."
  (declare (indent 1))
  (let ((name (make-symbol "name")) (buffer (make-symbol "buffer")))
    `(let ((,name ,file))
       (with-temp-buffer
         (let ((,buffer (current-buffer)))
           (prog1 (progn ,@body)
             (with-current-buffer ,buffer (write-region nil nil ,name nil 0))))))))

(defmacro with-output-to-string (&rest body)
  "Evaluate BODY, and return what it prints to `standard-output'."
  (declare (indent 0))
  `(let ((standard-output (generate-new-buffer " *string-output*" t)))
     (unwind-protect
         (progn (let ((standard-output standard-output)) ,@body)
                (with-current-buffer standard-output (buffer-string)))
       (kill-buffer standard-output))))

(defmacro with-temp-message (message &rest body)
  "Evaluate BODY while the echo area shows MESSAGE, unless that is nil."
  (declare (indent 1))
  (let ((text (make-symbol "text")) (before (make-symbol "before")))
    `(let ((,text ,message) (,before (current-message)))
       (unwind-protect (progn (when ,text (message "%s" ,text)) ,@body)
         (when ,text (message (and ,before "%s") ,before))))))

(defmacro with-silent-modifications (&rest body)
  "Evaluate BODY, whose changes of text properties then leave no trace: no hooks, no undo, no modified flag."
  (declare (indent 0))
  (let ((modified (make-symbol "modified")))
    `(let ((,modified (buffer-modified-p)) (buffer-undo-list t) (inhibit-read-only t) (inhibit-modification-hooks t))
       (unwind-protect (progn ,@body)
         (unless ,modified (restore-buffer-modified-p nil))))))

(defmacro with-restriction (start end &rest rest)
  "Evaluate the forms in REST narrowed to START and END.
If REST starts with :label LABEL, only `without-restriction' with that label can widen."
  (declare (indent 2))
  (if (eq (car rest) :label)
      `(save-restriction (internal--labeled-narrow-to-region ,start ,end ,(cadr rest)) ,@(cddr rest))
    `(save-restriction (narrow-to-region ,start ,end) ,@rest)))

(defmacro without-restriction (&rest rest)
  "Evaluate the forms in REST widened. If REST starts with :label LABEL, the restriction with that label is lifted."
  (declare (indent 0))
  (if (eq (car rest) :label)
      `(save-restriction (internal--labeled-widen ,(cadr rest)) ,@(cddr rest))
    `(save-restriction (widen) ,@rest)))

(defmacro save-mark-and-excursion (&rest body)
  "Like `save-excursion' around BODY, but restore the mark and its activity too."
  (declare (indent 0))
  (let ((mark (make-symbol "mark")) (active (make-symbol "active")))
    `(let ((,mark (copy-marker (mark-marker))) (,active mark-active))
       (unwind-protect (save-excursion ,@body)
         (set-marker (mark-marker) ,mark)
         (setq mark-active ,active)))))

(defun internal--with-table (get set table body)
  "Call BODY with the buffer's table, which GET reads and SET changes, being TABLE."
  (let ((old (funcall get)) (buffer (current-buffer)))
    (unwind-protect (progn (funcall set table) (funcall body))
      (when (buffer-live-p buffer) (with-current-buffer buffer (funcall set old))))))

(defmacro with-syntax-table (table &rest body)
  "Evaluate BODY with TABLE as the current buffer's syntax table."
  (declare (indent 1))
  `(internal--with-table #'syntax-table #'set-syntax-table ,table (lambda () ,@body)))

(defmacro with-case-table (table &rest body)
  "Evaluate BODY with TABLE as the current buffer's case table."
  (declare (indent 1))
  `(internal--with-table #'current-case-table #'set-case-table ,table (lambda () ,@body)))

(defun copy-case-table (case-table)
  "Return a copy of CASE-TABLE that can be changed without changing it."
  (let ((copy (copy-sequence case-table)) (upper (char-table-extra-slot case-table 0)))
    (set-char-table-extra-slot copy 0 (and upper (copy-sequence upper)))
    copy))

(defun set-case-syntax-pair (uc lc table)
  "Make UC and LC the upper and lower case of one letter in the case table TABLE, and parts of words."
  (aset table uc lc)
  (aset table lc lc)
  (when-let* ((upper (char-table-extra-slot table 0)))
    (aset upper uc uc)
    (aset upper lc uc))
  (dolist (char (list uc lc)) (modify-syntax-entry char "w" (standard-syntax-table))))

(put 'case-table 'char-table-extra-slots 3)

(defun insert-buffer-substring-no-properties (buffer &optional start end)
  "Insert the characters of BUFFER between START and END."
  (insert (with-current-buffer buffer (buffer-substring-no-properties (or start (point-min)) (or end (point-max))))))

(defun insert-into-buffer (buffer &optional start end)
  "Insert the current buffer's text between START and END in BUFFER."
  (let ((source (current-buffer))) (with-current-buffer buffer (insert-buffer-substring source start end))))

(defun replace-region-contents (beg end replace-fn &optional max-secs max-costs)
  "Replace the text from BEG to END by the string or buffer that REPLACE-FN returns when narrowed to it.
MAX-SECS and MAX-COSTS are as for `replace-buffer-contents'."
  (save-excursion
    (with-restriction beg end
      (goto-char (point-min))
      (let ((new (funcall replace-fn)) (target (current-buffer)))
        (with-temp-buffer
          (if (bufferp new) (insert-buffer-substring new) (insert new))
          (let ((source (current-buffer)))
            (with-current-buffer target (replace-buffer-contents source max-secs max-costs))))))))

(defun ensure-empty-lines (&optional lines)
  "Make there be just LINES empty lines, by default one, before point, which ends at the start of a line."
  (let ((end (point)))
    (skip-chars-backward "\n")
    (delete-region (point) end)
    (insert (make-string (+ (or lines 1) (if (bobp) 0 1)) ?\n))))

(defun delete-line ()
  "Delete the line that point is on, with its newline."
  (delete-region (pos-bol) (pos-bol 2)))

(defun field-at-pos (pos)
  "Return the `field' property of the field at POS."
  (let ((field (get-char-property (field-beginning pos) 'field)))
    (if (eq field 'boundary) (get-char-property (1- (field-end pos)) 'field) field)))

(defun remove-overlays (&optional beg end name val)
  "Clear the text from BEG to END of overlays whose property NAME is VAL, moving or splitting those that stick out."
  (let ((beg (min (or beg (point-min)) (or end (point-max)))) (end (max (or beg (point-min)) (or end (point-max)))))
    (dolist (overlay (overlays-in beg end))
      (when (eq (overlay-get overlay name) val)
        (let ((start (overlay-start overlay)) (finish (overlay-end overlay)))
          (cond ((and (< start beg) (> finish end))
                 (move-overlay (copy-overlay overlay) start beg)
                 (move-overlay overlay end finish))
                ((< start beg) (move-overlay overlay start beg))
                ((> finish end) (move-overlay overlay end finish))
                (t (delete-overlay overlay))))))))

(defun overlay-recenter (_pos)
  "Do nothing: overlays are found as quickly at any position."
  nil)

(defun add-to-invisibility-spec (element)
  "Add ELEMENT to `buffer-invisibility-spec'."
  (setq buffer-invisibility-spec (cons element (if (eq buffer-invisibility-spec t) (list t) buffer-invisibility-spec))))

(defun remove-from-invisibility-spec (element)
  "Remove ELEMENT from `buffer-invisibility-spec'."
  (setq buffer-invisibility-spec (if (consp buffer-invisibility-spec) (delete element buffer-invisibility-spec) (list t))))

(defvar warning-minimum-level :warning "The least serious level of warning that is shown.")

(defun display-warning (type message &optional level buffer-name)
  "Show MESSAGE, a warning of TYPE at LEVEL, and add it to the buffer BUFFER-NAME, by default *Warnings*."
  (let* ((levels '(:debug :warning :error :emergency))
         (level (or (car (memq level levels)) :warning))
         (text (format "%s (%s): %s" (capitalize (substring (symbol-name level) 1)) (car (ensure-list type)) message)))
    (with-current-buffer (get-buffer-create (or buffer-name "*Warnings*"))
      (let ((inhibit-read-only t)) (goto-char (point-max)) (insert text "\n")))
    (when (memq level (memq warning-minimum-level levels))
      (if noninteractive (message "%s" text) (display-buffer (or buffer-name "*Warnings*"))))))

(defun lwarn (type level message &rest args)
  "Show a warning of TYPE at LEVEL, made by `format-message' from MESSAGE and ARGS."
  (display-warning type (apply #'format-message message args) level))

(defun warn (message &rest args)
  "Show a warning made by `format-message' from MESSAGE and ARGS."
  (apply #'lwarn 'emacs :warning message args))

(defun set-case-syntax (c syntax table)
  "Make C a character without case in the case table TABLE, and give it SYNTAX."
  (set-case-syntax-pair c c table)
  (modify-syntax-entry c syntax (standard-syntax-table)))

(defun set-case-syntax-delims (l r table)
  "Make L and R a pair of brackets, without case in the case table TABLE."
  (set-case-syntax l (string ?\( r) table)
  (set-case-syntax r (string ?\) l) table))

(defalias 'indent-to-column #'indent-to)

(defun find-buffer (variable value)
  "Return a buffer in which VARIABLE is `equal' to VALUE, or nil."
  (catch 'found
    (dolist (buffer (buffer-list))
      (when (equal (buffer-local-value variable buffer) value) (throw 'found buffer)))))

(defun buffer-match-p (condition buffer-or-name &rest args)
  "Return non-nil if BUFFER-OR-NAME meets CONDITION.
That is t, a regexp for its name, a function of it and ARGS, (major-mode . MODE), (derived-mode . MODE), or
conditions joined by `and', `or' or `not'."
  (let* ((buffer (get-buffer buffer-or-name))
         (each (lambda () (mapcar (lambda (part) (apply #'buffer-match-p part buffer-or-name args)) (cdr condition)))))
    (cond ((booleanp condition) condition)
          ((stringp condition) (and (string-match-p condition (buffer-name buffer)) t))
          ((functionp condition) (and (apply condition buffer-or-name args) t))
          ((eq (car condition) 'major-mode) (eq (buffer-local-value 'major-mode buffer) (cdr condition)))
          ((eq (car condition) 'derived-mode)
           (and (provided-mode-derived-p (buffer-local-value 'major-mode buffer) (cdr condition)) t))
          ((eq (car condition) 'and) (not (memq nil (funcall each))))
          ((eq (car condition) 'or) (and (memq t (funcall each)) t))
          ((eq (car condition) 'not) (not (memq t (funcall each)))))))

(defun match-buffers (condition &optional buffers &rest args)
  "Return those of BUFFERS, by default all, that meet CONDITION as `buffer-match-p' with ARGS says, in reverse."
  (let (found)
    (dolist (buffer (or buffers (buffer-list)) found)
      (when (apply #'buffer-match-p condition buffer args) (push buffer found)))))

(defmacro with-buffer-unmodified-if-unchanged (&rest body)
  "Evaluate BODY. If the buffer was unmodified and has the same text afterwards, leave it unmodified."
  (declare (indent 0))
  (let ((buffer (make-symbol "buffer")) (hash (make-symbol "hash")))
    `(let ((,buffer (current-buffer)) (,hash (and (not (buffer-modified-p)) (buffer-hash))))
       (prog1 (progn ,@body)
         (when (and ,hash (buffer-live-p ,buffer) (equal ,hash (buffer-hash ,buffer)))
           (with-current-buffer ,buffer (restore-buffer-modified-p nil)))))))

(defun internal--display-specs (display)
  "Return the list of the specifications in DISPLAY, a value of the `display' property."
  (cond ((vectorp display) (append display nil))
        ((or (null display) (consp (car-safe display))) display)
        (t (list display))))

(defun get-display-property (position prop &optional object properties)
  "Return the value of PROP in the `display' property at POSITION in OBJECT, or in PROPERTIES if that is given."
  (cadr (assq prop (internal--display-specs (or properties (get-char-property position 'display object))))))

(defun add-display-text-property (start end prop value &optional object)
  "Give PROP the VALUE in the `display' property from START to END in OBJECT, and keep its other specifications."
  (while (< start end)
    (let* ((next (next-single-property-change start 'display object end))
           (old (get-text-property start 'display object))
           (specs (cons (list prop value) (assq-delete-all prop (copy-sequence (internal--display-specs old))))))
      (put-text-property start next 'display (cond ((null old) (car specs)) ((vectorp old) (vconcat specs)) (t specs)) object)
      (setq start next))))

(defun buffer-line-statistics (&optional buffer-or-name)
  "Return the number of lines in BUFFER-OR-NAME, and their greatest and mean lengths in bytes."
  (with-current-buffer (or buffer-or-name (current-buffer))
    (let* ((lines (split-string (save-restriction (widen) (buffer-string)) "\n"))
           (lengths (mapcar #'string-bytes (if (equal (last lines) '("")) (butlast lines) lines))))
      (list (length lengths) (apply #'max 0 lengths) (/ (float (apply #'+ lengths)) (max 1 (length lengths)))))))
