;;; connection.el --- Macros for connection-local variables  -*- lexical-binding: t -*-

(defmacro with-connection-local-variables (&rest body)
  "Evaluate BODY with the variables for the connection of `default-directory' bound."
  `(with-connection-local-variables-1 (lambda () ,@body)))

(defmacro with-connection-local-application-variables (application &rest body)
  "Like `with-connection-local-variables' with BODY, for APPLICATION."
  (declare (indent 1))
  `(let ((connection-local-default-application ,application)) (with-connection-local-variables ,@body)))

(defmacro setq-connection-local (&rest pairs)
  "Set each variable of PAIRS like `setq', and inside `with-connection-local-variables' keep it for the connection."
  (unless (zerop (% (length pairs) 2))
    (error "PAIRS must have an even number of variable/value members"))
  (let ((rest pairs) variables)
    (while rest
      (unless (symbolp (car rest))
        (error "Attempting to set a non-symbol: %s" (car rest)))
      (push (car rest) variables)
      (setq rest (cddr rest)))
    `(prog1 (setq ,@pairs) (connection-local--remember ',(nreverse variables)))))

(defmacro connection-local-p (variable &optional application)
  "Return non-nil if the connection of `default-directory' gives VARIABLE a value for APPLICATION."
  `(and (assq ',variable (connection-local--settings ,application)) t))

(defmacro connection-local-value (variable &optional application)
  "Return the value of VARIABLE for the connection of `default-directory' and APPLICATION."
  `(cdr (or (assq ',variable (connection-local--settings ,application)) (cons nil ,variable))))
