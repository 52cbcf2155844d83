;;; nadvice.el --- Advising functions  -*- lexical-binding: t -*-

;; An advised function is an `advice' object, made in Rust, that holds the advice, how it combines, the function
;; beneath it and its properties.

;;;###autoload
(defun advice--cd*r (function)
  "Return FUNCTION without any of its advice."
  (while (advice--p function) (setq function (advice--cdr function)))
  function)

(defun advice--named-p (layer name)
  "Return non-nil if the advice LAYER is the function NAME or has that name."
  (or (equal name (advice--car layer)) (and name (equal name (cdr (assq 'name (advice--props layer)))))))

(defun advice--rebuild (layer inner)
  "Return the advice LAYER around INNER instead of what it was around."
  (advice--make (advice--how layer) (advice--car layer) inner (advice--props layer)))

;;;###autoload
(defun advice--remove (advised name)
  "Return ADVISED without the advice NAME."
  (cond ((not (advice--p advised)) advised)
        ((advice--named-p advised name) (advice--cdr advised))
        (t (advice--rebuild advised (advice--remove (advice--cdr advised) name)))))

;;;###autoload
(defun advice--add (advised how function props)
  "Return ADVISED with FUNCTION added as HOW says, at the depth in PROPS and in the place of any of the same name."
  (let ((advised (advice--remove advised (or (cdr (assq 'name props)) function)))
        (depth (lambda (props) (or (cdr (assq 'depth props)) 0))))
    (if (and (advice--p advised) (> (funcall depth props) (funcall depth (advice--props advised))))
        (advice--rebuild advised (advice--add (advice--cdr advised) how function props))
      (advice--make how function advised props))))

(defun advice--replace-core (advised core)
  "Return the advice of ADVISED around CORE."
  (if (advice--p advised) (advice--rebuild advised (advice--replace-core (advice--cdr advised) core)) core))

;;;###autoload
(defun advice--local-value (variable)
  "Return the buffer's own value of VARIABLE, or else a function that calls whatever its default is at the time."
  (if (local-variable-p variable)
      (symbol-value variable)
    (or (get variable 'advice--default) (put variable 'advice--default (lambda (&rest args) (apply (default-value variable) args))))))

;;;###autoload
(defun advice--set-local-value (variable function)
  "Make FUNCTION the buffer's own value of VARIABLE, unless it only calls the default."
  (if (eq function (get variable 'advice--default)) (kill-local-variable variable) (set (make-local-variable variable) function)))

(defun advice--place (place)
  "Return PLACE as `setf' takes it; a bare variable stands for its default value."
  (if (symbolp place) `(default-value ',place) place))

;;;###autoload
(defmacro add-function (how place function &optional props)
  "Advise the function in PLACE with FUNCTION, as HOW says; see `advice-add' for that and PROPS.
PLACE may be (local \\='VARIABLE) for a buffer's own value, or (var VARIABLE) for a lexical one."
  (gv-letplace (getter setter) (advice--place place) (funcall setter `(advice--add ,getter ,how ,function ,props))))

;;;###autoload
(defmacro remove-function (place function)
  "Take the advice FUNCTION, or that with that name, off the function in PLACE."
  (gv-letplace (getter setter) (advice--place place) (funcall setter `(advice--remove ,getter ,function))))

;;;###autoload
(defun advice-function-mapc (f function-def)
  "Call F with each function that advises FUNCTION-DEF, and its properties."
  (while (advice--p function-def)
    (funcall f (advice--car function-def) (advice--props function-def))
    (setq function-def (advice--cdr function-def))))

;;;###autoload
(defun advice-function-member-p (advice function-def)
  "Return non-nil if ADVICE, a function or a name, advises FUNCTION-DEF."
  (while (and (advice--p function-def) (not (advice--named-p function-def advice))) (setq function-def (advice--cdr function-def)))
  (and (advice--p function-def) function-def))

(defun advice--of (symbol)
  "Return the advised function of SYMBOL: its definition, a macro's expander, or the advice that awaits a definition."
  (let ((definition (symbol-function symbol)))
    (cond ((or (null definition) (autoloadp definition)) (get symbol 'advice--pending))
          ((eq (car-safe definition) 'macro) (cdr definition))
          (t definition))))

(defun advice--install (symbol advised definition)
  "Make DEFINITION that of SYMBOL, inside the advice of ADVISED, which waits if there is nothing to advise yet."
  (let ((waits (or (null definition) (autoloadp definition))))
    (put symbol 'advice--pending (and waits (advice--replace-core advised nil)))
    (put symbol 'defalias-fset-function (and (advice--p advised) #'advice--redefine))
    (fset symbol (cond (waits definition)
                       ((eq (car-safe definition) 'macro) (cons 'macro (advice--replace-core advised (advice--cd*r (cdr definition)))))
                       (t (advice--replace-core advised (advice--cd*r definition)))))))

(defun advice--redefine (symbol definition)
  "Give SYMBOL a new DEFINITION, keeping its advice."
  (advice--install symbol (advice--of symbol) definition))

;;;###autoload
(defun advice-add (symbol how function &optional props)
  "Advise the function or macro SYMBOL with FUNCTION.
HOW is `:around', `:before', `:after', `:override', `:before-while', `:before-until', `:after-while', `:after-until',
`:filter-args' or `:filter-return'. PROPS is an alist that may give a `name', and a `depth' from -100, outermost, to 100."
  (when (special-form-p symbol) (error "Advice impossible: %S is a special form" symbol))
  (advice--install symbol (advice--add (advice--of symbol) how function props) (symbol-function symbol))
  nil)

;;;###autoload
(defun advice-remove (symbol function)
  "Take the advice FUNCTION, or that with that name, off SYMBOL."
  (advice--install symbol (advice--remove (advice--of symbol) function) (symbol-function symbol))
  nil)

;;;###autoload
(defun advice-mapc (fun symbol)
  "Call FUN with each function that advises SYMBOL, and its properties."
  (advice-function-mapc fun (advice--of symbol)))

;;;###autoload
(defun advice-member-p (advice symbol)
  "Return non-nil if ADVICE, a function or a name, advises SYMBOL."
  (advice-function-member-p advice (advice--of symbol)))

;;;###autoload
(defmacro define-advice (symbol args &rest body)
  "Advise SYMBOL with a function of BODY. ARGS is (HOW ARGLIST [NAME [DEPTH]]); a NAME defines SYMBOL@NAME."
  (declare (indent 2) (doc-string 3))
  (let* ((name (nth 2 args)) (function (and name (intern (format "%s@%s" symbol name))))
         (props `(,@(and name `((name . ,name))) ,@(and (nth 3 args) `((depth . ,(nth 3 args)))))))
    `(prog1 ,(and name `(defun ,function ,(nth 1 args) ,@body))
       (advice-add ',symbol ,(car args) ,(if name `#',function `(lambda ,(nth 1 args) ,@body)) ',props))))

;;;###autoload
(defun advice-eval-interactive-spec (spec)
  "Return the arguments that the interactive SPEC reads."
  (call-interactively (eval `(lambda (&rest args) (interactive ,spec) args) t)))

(provide 'nadvice)
