;;; trial.el --- Load plugins in a child editor  -*- lexical-binding: t -*-

;; The arguments are a file for the declarations of the last plugin, and then each plugin's name and library.
(let ((output (pop command-line-args-left))
      name file)
  (condition-case failure
      (let ((coding-system-for-write 'no-conversion))
        (while command-line-args-left
          (setq name (intern (pop command-line-args-left))
                file (pop command-line-args-left))
          (plugin-load-file file name))
        (write-region (plugin-inspect file name) nil output nil 'silent))
    (error
     (message "%s" (if (eq (car failure) 'plugin-error)
                       (string-replace (concat file ": ") "" (nth 2 failure))
                     (error-message-string failure)))
     (kill-emacs 1))))
