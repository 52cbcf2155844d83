;;; macros.el --- Macros for commands that run within a search  -*- lexical-binding: t -*-

(defmacro with-isearch-suspended (&rest body)
  "Leave the search, evaluate BODY, and take the search up again.
BODY may set `isearch-new-string', `isearch-new-message', `isearch-new-forward' and `isearch-new-regexp-function'."
  `(isearch--call-suspended (lambda () ,@body)))

(defmacro isearch-define-mode-toggle (mode key function &optional docstring &rest body)
  "Define `isearch-toggle-MODE', on M-s KEY in a search, to toggle FUNCTION as `isearch-regexp-function'.
DOCSTRING describes the command, which also evaluates BODY."
  (declare (indent defun))
  (let ((command (intern (format "isearch-toggle-%s" mode))))
    `(progn
       (defun ,command ()
         ,(or docstring (format "Toggle %s searching." mode))
         (interactive)
         (isearch--toggle ',function (lambda () ,@body)))
       ,@(when function `((put ',function 'isearch-message-prefix ,(format "%s " mode))))
       (define-key isearch-mode-map (kbd ,(concat "M-s " key)) #',command))))
