;;; macros.el --- Macros for those who read from the minibuffer  -*- lexical-binding: t -*-

(defmacro minibuffer-with-setup-hook (fun &rest body)
  "Evaluate BODY, calling FUN in the first minibuffer that it enters.
FUN runs before the functions of `minibuffer-setup-hook', or after them if it is written (:append FUN)."
  (declare (indent 1))
  (let ((is-last (eq (car-safe fun) :append)))
    `(minibuffer--call-with-setup ,(if is-last (cadr fun) fun) ,is-last (lambda () ,@body))))

(defmacro lazy-completion-table (var fun)
  "Make a completion table that, when it is first needed, calls FUN and keeps the result in the variable VAR."
  `(completion-table-dynamic
    (lambda (_)
      (when (functionp ,var) (setq ,var (funcall #',fun)))
      ,var)
    t))

(defmacro with-minibuffer-selected-window (&rest body)
  "Evaluate BODY in the window that was selected before the minibuffer, if there is one."
  (declare (indent 0))
  (let ((window (make-symbol "window")))
    `(let ((,window (minibuffer-selected-window)))
       (when ,window (with-selected-window ,window ,@body)))))

(defmacro with-minibuffer-completions-window (&rest body)
  "Evaluate BODY in the window of completions, which is shown first if need be."
  (declare (indent 0))
  (let ((window (make-symbol "window")))
    `(let ((,window (or (get-buffer-window "*Completions*")
                        (progn (minibuffer-completion-help) (get-buffer-window "*Completions*")))))
       (when ,window (with-selected-window ,window ,@body)))))
