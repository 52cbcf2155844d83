;;; ert-x.el --- Fixtures for tests  -*- lexical-binding: t -*-

(require 'ert)

(defmacro ert-with-test-buffer (spec &rest body)
  "Evaluate BODY in a new buffer, named after the test and the `:name' in SPEC."
  (declare (indent 1))
  `(with-temp-buffer
     (rename-buffer (format "*Test buffer (%s): %s*" (and (ert-running-test) (ert-test-name (ert-running-test))) ,(plist-get spec :name)) t)
     (buffer-enable-undo)
     ,@body))

(defmacro ert-with-buffer-selected (buffer &rest body)
  "Evaluate BODY with BUFFER, by default the current one, in the selected window."
  (declare (indent 1))
  `(cl-letf (((window-buffer) (or ,buffer (current-buffer)))) (with-current-buffer (window-buffer) ,@body)))

(defmacro ert-with-test-buffer-selected (spec &rest body)
  "Like `ert-with-test-buffer' with SPEC, but the buffer is in the selected window while BODY runs."
  (declare (indent 1))
  `(ert-with-test-buffer ,spec (ert-with-buffer-selected nil ,@body)))

(defmacro ert-with-temp-file (name &rest body)
  "Evaluate BODY with NAME bound to the name of a new file, which is deleted afterwards.
BODY may start with the keywords `:prefix', `:suffix', `:text', `:directory' and `:buffer'."
  (declare (indent 1))
  (let (keys)
    (while (keywordp (car body)) (setq keys (plist-put keys (pop body) (pop body))))
    (let ((directory (plist-get keys :directory)) (buffer (plist-get keys :buffer)))
      `(let* ((,name (,(if directory 'file-name-as-directory 'identity)
                      (make-temp-file ,(or (plist-get keys :prefix) "emacs-test-") ,directory ,(plist-get keys :suffix) ,(plist-get keys :text))))
              ,@(and buffer `((,buffer (find-file-noselect ,name)))))
         (unwind-protect (progn ,@body)
           ,@(and buffer `((kill-buffer ,buffer)))
           (ignore-errors ,(if directory `(delete-directory ,name t) `(delete-file ,name))))))))

(defmacro ert-with-temp-directory (name &rest body)
  "Evaluate BODY with NAME bound to the name of a new directory, which is deleted afterwards."
  (declare (indent 1))
  `(ert-with-temp-file ,name :directory t ,@body))

(defmacro ert-with-message-capture (var &rest body)
  "Evaluate BODY with VAR bound to a string that gathers its messages."
  (declare (indent 1))
  `(let* ((,var "") (ert--gather (lambda (text) (when text (setq ,var (concat ,var text "\n"))) text)))
     (advice-add 'message :filter-return ert--gather '((name . ,(gensym))))
     (unwind-protect (progn ,@body) (advice-remove 'message ert--gather))))

(defun ert-simulate-command (command)
  "Call COMMAND, a list of a command and its arguments, with the hooks and variables of the command loop."
  (setq deactivate-mark nil this-original-command (car command) this-command (or (command-remapping (car command)) (car command)))
  (run-hooks 'pre-command-hook)
  (prog1 (apply this-command (cdr command))
    (run-hooks 'post-command-hook)
    (setq real-last-command (car command) last-command this-command)
    (when deactivate-mark (deactivate-mark))))

(defmacro ert-simulate-keys (keys &rest body)
  "Evaluate BODY with KEYS as its input."
  (declare (indent 1))
  `(let ((unread-command-events (append (listify-key-sequence ,keys) '(?\C-g ?\C-g))) (executing-kbd-macro t)) ,@body))

(defun ert-run-idle-timers ()
  "Run all the idle timers now."
  (mapc #'timer-event-handler timer-idle-list))

(defun ert-filter-string (s &rest regexps)
  "Return S without the matches for REGEXPS, each a regexp or (REGEXP GROUP)."
  (dolist (regexp regexps s) (setq s (replace-regexp-in-string (car (ensure-list regexp)) "" s t t (car (cdr-safe regexp))))))

(defun ert-propertized-string (&rest args)
  "Join the strings in ARGS, each with the property list that came last before it."
  (let (plist) (mapconcat (lambda (arg) (if (stringp arg) (apply #'propertize arg plist) (setq plist arg) "")) args)))

(defmacro ert-resource-directory ()
  "Return the directory of the files for the tests in this file."
  (let* ((file (or (macroexp-file-name) buffer-file-name)) (shared (expand-file-name "resources/" (file-name-directory file))))
    (if (file-directory-p shared) shared (concat (replace-regexp-in-string "\\(?:-tests?\\)?\\.el\\'" "" file) "-resources/"))))

(defmacro ert-resource-file (file)
  "Return the name of FILE in `ert-resource-directory'."
  `(expand-file-name ,file (ert-resource-directory)))

(defun ert-call-with-buffer-renamed (buffer-name thunk)
  "Call THUNK while any buffer BUFFER-NAME has another name. Kill the one that THUNK makes under that name."
  (let ((original (get-buffer buffer-name)))
    (when original (with-current-buffer original (rename-buffer (format "%s orig buffer" buffer-name) t)))
    (unwind-protect (funcall thunk)
      (when (get-buffer buffer-name) (kill-buffer buffer-name))
      (when (buffer-live-p original) (with-current-buffer original (rename-buffer buffer-name))))))

(defmacro ert-with-buffer-renamed (spec &rest body)
  "Evaluate BODY as `ert-call-with-buffer-renamed' does. SPEC is (BUFFER-NAME)."
  (declare (indent 1))
  `(ert-call-with-buffer-renamed ,(car spec) (lambda () ,@body)))

(provide 'ert-x)
