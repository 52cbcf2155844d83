;;; processes.el --- Conveniences for subprocesses and their environment  -*- lexical-binding: t -*-

(defun start-process (name buffer program &rest program-args)
  "Start PROGRAM with PROGRAM-ARGS as a process called NAME whose output goes to BUFFER, and return it."
  (make-process :name name :buffer buffer :command (cons program program-args)))

(defalias 'start-file-process #'start-process)

(defun process-live-p (process)
  "Return non-nil if PROCESS is a process that has not ended."
  (and (processp process) (memq (process-status process) '(run open listen connect stop))))

(defun process-get (process propname)
  "Return the PROPNAME property of PROCESS."
  (plist-get (process-plist process) propname))

(defun process-put (process propname value)
  "Set the PROPNAME property of PROCESS to VALUE."
  (set-process-plist process (plist-put (process-plist process) propname value)))

(defun process-lines-handling-status (program status-handler &rest args)
  "Run PROGRAM with ARGS, and return the lines of its output.
STATUS-HANDLER gets its exit status; by default any but 0 is an error."
  (with-temp-buffer
    (let ((status (apply #'call-process program nil t nil args)))
      (cond (status-handler (funcall status-handler status))
            ((not (eq status 0)) (error "%s exited with status %s" program status)))
      (and (> (buffer-size) 0) (string-lines (buffer-string))))))

(defun process-lines (program &rest args)
  "Run PROGRAM with ARGS, and return the lines of its output. Signal an error if it fails."
  (apply #'process-lines-handling-status program nil args))

(defun process-lines-ignore-status (program &rest args)
  "Run PROGRAM with ARGS, and return the lines of its output, whether or not it fails."
  (apply #'process-lines-handling-status program #'ignore args))

(defun executable-find (command &optional _remote)
  "Return the absolute name of the program COMMAND in `exec-path', or nil."
  (locate-file command exec-path nil 1))

(defun substitute-env-vars (string &optional when-undefined)
  "Return STRING with each $NAME or ${NAME} replaced by its value, and $$ by $.
One that is not set is dropped, unless WHEN-UNDEFINED is non-nil; a function there gives its replacement."
  (replace-regexp-in-string
   "\\$\\(?:\\(?1:[[:alnum:]_]+\\)\\|{\\(?1:[^{}]+\\)}\\|\\$\\)"
   (lambda (found)
     (let ((name (match-string 1 found)))
       (cond ((not name) "$")
             ((getenv name))
             ((functionp when-undefined) (or (funcall when-undefined name) found))
             (t (if when-undefined found "")))))
   string t t))

(defun setenv (variable &optional value substitute-env-vars)
  "Set VARIABLE to VALUE in `process-environment', or with nil unset it, and return VALUE.
SUBSTITUTE-ENV-VARS first replaces the $NAME references in VALUE."
  (interactive "sSet environment variable: \nsSet %s to: ")
  (when (string-search "=" variable) (error "Environment variable name `%s' contains `='" variable))
  (when (and value substitute-env-vars) (setq value (substitute-env-vars value)))
  (setq process-environment
        (cons (if value (concat variable "=" value) variable)
              (mapcan (lambda (entry)
                        (and (not (equal entry variable)) (not (string-prefix-p (concat variable "=") entry)) (list entry)))
                      process-environment)))
  value)

(defmacro with-environment-variables (variables &rest body)
  "Evaluate BODY with each of VARIABLES, (NAME VALUE), set in the environment."
  (declare (indent 1))
  `(let ((process-environment process-environment))
     ,@(mapcar (lambda (variable) `(setenv ,@variable)) variables)
     ,@body))

(defun daemonp ()
  "Return nil, since Tenon does not run as a daemon."
  nil)

(defun invocation-name ()
  "Return the name that the editor was run by."
  (copy-sequence invocation-name))

(defun invocation-directory ()
  "Return the directory that the editor is in."
  (copy-sequence invocation-directory))

(defun list-system-processes ()
  "Return the IDs of the processes on this machine."
  (mapcar #'string-to-number (directory-files "/proc" nil "\\`[0-9]+\\'")))

(defun process-contact (process &optional _key _no-block)
  "Return t, since PROCESS is not a connection to anything."
  (process-name process)
  t)
