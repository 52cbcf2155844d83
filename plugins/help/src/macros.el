;;; macros.el --- Macros for showing help  -*- lexical-binding: t -*-

(defmacro with-help-window (buffer-or-name &rest body)
  "Evaluate BODY with the emptied BUFFER-OR-NAME current and in `standard-output', then show it as help."
  (declare (indent 1))
  `(help--window-setup ,buffer-or-name (lambda () ,@body)))

(defmacro with-output-to-temp-buffer (bufname &rest body)
  "Evaluate BODY with the emptied buffer BUFNAME in `standard-output', then show that buffer."
  (declare (indent 1))
  `(help--output-to-buffer ,bufname (lambda () ,@body)))

(defmacro make-help-screen (fname help-line help-text helped-map &optional buffer-name)
  "Define the command FNAME, which shows HELP-TEXT in BUFFER-NAME and runs a key of HELPED-MAP, asked for by HELP-LINE."
  (declare (indent defun))
  `(defun ,fname ()
     "Show some keys, and run the one that is typed."
     (interactive)
     (help--help-screen ,help-line ,help-text ,helped-map ,buffer-name)))
