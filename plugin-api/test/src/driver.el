;;; driver.el --- Answer the test kit's requests  -*- lexical-binding: t -*-

;; A request is a line with a string of Lisp.  An answer is a line with a tag and the bytes of a text in hexadecimal.
(progn
  (transient-mark-mode 1)
  (switch-to-buffer (get-buffer-create "test"))
  (while t
    (let* ((request (read (read-from-minibuffer "")))
           (answer (condition-case failure
                       (cons "value" (eval (read request) t))
                     ((error quit) (cons "error" (error-message-string failure))))))
      (princ (format "\ntenon-test-%s %s\n" (car answer)
                     (mapconcat (lambda (byte) (format "%02x" byte))
                                (encode-coding-string (cdr answer) 'utf-8-unix) ""))
             #'external-debugging-output))))
