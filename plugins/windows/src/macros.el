;;; macros.el --- Filling a buffer and then showing it  -*- lexical-binding: t -*-

(defmacro with-temp-buffer-window (buffer-or-name action quit-function &rest body)
  "Empty BUFFER-OR-NAME, evaluate BODY with its output going there, and show it by `display-buffer's ACTION.
Return BODY's value, or what QUIT-FUNCTION makes of the window and that value."
  (declare (indent 3))
  (let ((buffer (make-symbol "buffer")) (value (make-symbol "value"))
        (window (make-symbol "window")) (quit (make-symbol "quit")))
    `(let* ((,buffer (temp-buffer-window-setup ,buffer-or-name))
            (,value (let ((standard-output ,buffer)) ,@body))
            (,window (temp-buffer-window-show ,buffer ,action))
            (,quit ,quit-function))
       (if (functionp ,quit) (funcall ,quit ,window ,value) ,value))))

(defmacro with-current-buffer-window (buffer-or-name action quit-function &rest body)
  "Like `with-temp-buffer-window' for BUFFER-OR-NAME, ACTION and QUIT-FUNCTION, with the buffer current in BODY."
  (declare (indent 3))
  `(with-temp-buffer-window ,buffer-or-name ,action ,quit-function (with-current-buffer standard-output ,@body)))

(defmacro with-window-non-dedicated (window &rest body)
  "Evaluate BODY while WINDOW, by default the selected one, is not kept for its buffer."
  (declare (indent 1))
  (let ((held (make-symbol "window")) (dedication (make-symbol "dedication")))
    `(let* ((,held (window-normalize-window ,window t)) (,dedication (window-dedicated-p ,held)))
       (set-window-dedicated-p ,held nil)
       (unwind-protect (progn ,@body) (set-window-dedicated-p ,held ,dedication)))))
