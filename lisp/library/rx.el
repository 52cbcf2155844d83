;;; rx.el --- Regexps as Lisp forms  -*- lexical-binding: t -*-

;; A form translates to (PRECEDENCE . PARTS): the parts are strings, or forms that give strings at run time, and the
;; precedence is `atom', `sequence' or `choice'.

(defvar rx--local-definitions nil "An alist of the definitions of `rx-let' and `rx-let-eval'.")
(defvar rx--greedy t "Non-nil means that the long names of the repetition forms are greedy.")

(defconst rx--symbols
  '(((nonl not-newline any) atom ".") ((anychar anything) atom "[^z-a]") ((unmatchable) sequence "\\`a\\`")
    ((bol line-start) choice "^") ((eol line-end) choice "$") ((bos string-start buffer-start bot) sequence "\\`")
    ((eos string-end buffer-end eot) sequence "\\'") ((point) sequence "\\=") ((bow word-start) sequence "\\<")
    ((eow word-end) sequence "\\>") ((word-boundary) sequence "\\b") ((not-word-boundary) sequence "\\B")
    ((symbol-start) sequence "\\_<") ((symbol-end) sequence "\\_>") ((not-wordchar) atom "\\W")))

(defconst rx--classes
  '((digit numeric num) (cntrl control) (xdigit hex-digit hex) (blank) (graph graphic) (print printing) (alnum alphanumeric)
    (alpha letter alphabetic) (ascii) (nonascii) (lower lower-case) (punct punctuation) (space whitespace white)
    (upper upper-case) (word wordchar) (unibyte) (multibyte)))

(defconst rx--syntaxes
  '((whitespace . ?-) (punctuation . ?.) (word . ?w) (symbol . ?_) (open-parenthesis . ?\() (close-parenthesis . ?\))
    (expression-prefix . ?') (string-quote . ?\") (paired-delimiter . ?$) (escape . ?\\) (character-quote . ?/)
    (comment-start . ?<) (comment-end . ?>) (string-delimiter . ?|) (comment-delimiter . ?!)))

(defconst rx--categories
  '((ascii . ?a) (arabic . ?b) (chinese . ?c) (ethiopic . ?e) (greek . ?g) (korean . ?h) (indian . ?i) (japanese . ?j)
    (latin . ?l) (lao . ?o) (tibetan . ?q) (thai . ?t) (hebrew . ?w) (cyrillic . ?y) (can-break . ?|) (base . ?.)
    (combining-diacritic . ?^) (chinese-two-byte . ?C) (japanese-hiragana-two-byte . ?H) (japanese-katakana-two-byte . ?K)))

(defun rx--class (name)
  "Return the name in regexps of the character class NAME, or nil."
  (cdr (assoc name (mapcar (lambda (names) (cons names (car names))) rx--classes) (lambda (names name) (memq name names)))))

(defun rx--substitute (bindings form)
  "Return FORM with the parameters in BINDINGS replaced; each stands for a list of forms."
  (cond ((atom form) (if (assq form bindings) (cons 'seq (cdr (assq form bindings))) form))
        (t (mapcan (lambda (part) (if (assq part bindings) (copy-sequence (cdr (assq part bindings))) (list (rx--substitute bindings part))))
                   form))))

(defun rx--expand (form)
  "Return FORM with any definition or `eval' at its head expanded."
  (let* ((name (car (ensure-list form)))
         (definition (and (symbolp name) (or (cdr (assq name rx--local-definitions)) (get name 'rx-definition)))))
    (cond ((and (consp form) (eq name 'eval)) (rx--expand (eval (cadr form) t)))
          ((null definition) form)
          ((null (cdr definition)) (rx--expand (car definition)))
          (t (let ((values (cdr-safe form)) (parameters (car definition)) bindings)
               (while parameters
                 (let ((parameter (pop parameters)))
                   (push (if (eq parameter '&rest) (cons (pop parameters) values) (list parameter (pop values))) bindings)))
               (rx--expand (rx--substitute bindings (cadr definition))))))))

(defun rx--complement (ranges)
  "Return the ranges of the characters that are not in RANGES."
  (let ((next 0) gaps)
    (dolist (range (append (sort ranges) (list (list (1+ (max-char))))) (nreverse gaps))
      (when (< next (car range)) (push (cons next (1- (car range))) gaps))
      (setq next (max next (1+ (or (cdr range) 0)))))))

(defun rx--members (items)
  "Return the (RANGES . CLASSES) of ITEMS, the arguments of `any'."
  (let (ranges classes)
    (dolist (item items (cons (rx--complement (rx--complement ranges)) (nreverse classes)))
      (cond ((stringp item)
             (let ((chars (append (string-to-multibyte item) nil)))
               (while chars
                 (push (cons (car chars) (car (setq chars (if (and (eq (cadr chars) ?-) (cddr chars)) (cddr chars) chars)))) ranges)
                 (when (> (caar ranges) (cdar ranges)) (error "Invalid rx `any' range: %c-%c" (caar ranges) (cdar ranges)))
                 (pop chars))))
            ((characterp item) (push (cons item item) ranges))
            ((and (characterp (car-safe item)) (characterp (cdr item))) (push item ranges))
            ((rx--class item) (push (rx--class item) classes))
            (t (error "Invalid rx `any' argument: %s" item))))))

(defun rx--ranges (form)
  "Return the ranges of the characters that FORM, a set without classes, matches."
  (let* ((form (rx--expand form)) (head (car-safe form)))
    (cond ((memq form '(anychar anything)) (rx--complement nil))
          ((eq head 'not) (rx--complement (rx--ranges (cadr form))))
          ((memq head '(or |)) (car (rx--members (mapcan #'rx--ranges (cdr form)))))
          ((eq head 'intersection) (rx--complement (mapcan (lambda (set) (rx--complement (rx--ranges set))) (cdr form))))
          (t (let ((members (rx--members (if (memq head '(any in char)) (cdr form) (list form)))))
               (if (cdr members) (error "Character classes cannot be combined: %S" form) (car members)))))))

(defun rx--set (members negated)
  "Translate the set of MEMBERS, (RANGES . CLASSES), or if NEGATED the rest."
  (let ((ranges (car members)) (classes (mapconcat (lambda (class) (format "[:%s:]" class)) (cdr members))) specials)
    (when (and (equal classes "") ranges (eq (cdar (last ranges)) (max-char))) (setq ranges (rx--complement ranges) negated (not negated)))
    (cond ((and (null ranges) (equal classes "")) (rx--translate (if negated 'anychar 'unmatchable)))
          ((and (equal classes "") (equal ranges '((?\n . ?\n))) negated) '(atom "."))
          ((and (equal classes "") (not negated) (null (cdr ranges)) (eq (caar ranges) (cdar ranges))) (rx--translate (caar ranges)))
          (t (let ((body (mapconcat (lambda (range)
                                      (let ((from (car range)) (to (cdr range)))
                                        (while (and (<= from to) (memq from '(?\] ?- ?^))) (push from specials) (setq from (1+ from)))
                                        (while (and (<= from to) (memq to '(?\] ?-))) (push to specials) (setq to (1- to)))
                                        (cond ((> from to) "") ((= from to) (string from)) ((= (1+ from) to) (string from to)) (t (string from ?- to)))))
                                    ranges))
                   (special (lambda (char) (and (memq char specials) (string char)))))
               (setq body (concat (funcall special ?\]) body classes (funcall special ?^) (funcall special ?-)))
               (list 'atom (concat "[" (and negated "^") (if (and (equal body "^-") (not negated)) "-^" body) "]")))))))

(defun rx--class-escape (form negated)
  "Translate FORM, a `syntax' or `category' form, or if NEGATED its opposite."
  (let* ((syntax (eq (car form) 'syntax))
         (code (or (cdr (assq (cadr form) (if syntax rx--syntaxes rx--categories))) (and (characterp (cadr form)) (cadr form))
                   (error "Unknown rx %s name `%s'" (car form) (cadr form))))
         (letter (cond ((not syntax) ?c) ((eq code ?w) ?w) (t ?s))))
    (list 'atom (concat (list ?\\ (if negated (upcase letter) letter)) (and (/= letter ?w) (list code))))))

(defun rx--not (form)
  "Translate the opposite of FORM."
  (let* ((form (rx--expand form)) (head (car-safe form)))
    (cond ((eq form 'word-boundary) (rx--translate 'not-word-boundary))
          ((eq head 'not) (rx--translate (cadr form)))
          ((memq head '(syntax category)) (rx--class-escape form t))
          ((or (memq head '(any in char)) (rx--class form)) (rx--set (rx--members (if head (cdr form) (list form))) t))
          (t (rx--set (list (rx--ranges form)) t)))))

(defun rx--bracket (translation)
  "Return the parts of TRANSLATION in a shy group."
  `("\\(?:" ,@(cdr translation) "\\)"))

(defun rx--sequence (forms)
  "Translate FORMS one after another."
  (let ((items (remove '(sequence "") (mapcar #'rx--translate forms))))
    (if (and items (null (cdr items)))
        (car items)
      ;; The anchors of lines need no brackets at their own ends, but then neither may anything come before or after.
      (cons (if (or (equal (car items) '(choice "^")) (equal (last items) '((choice "$")))) 'choice 'sequence)
            (let ((index -1))
              (mapcan (lambda (item)
                        (setq index (1+ index))
                        (copy-sequence (if (or (not (eq (car item) 'choice)) (and (= index 0) (equal (cdr item) '("^")))
                                               (and (= index (1- (length items))) (equal (cdr item) '("$"))))
                                           (cdr item)
                                         (rx--bracket item))))
                      items))))))

(defun rx--strings (form)
  "Return a list of the strings that FORM chooses among, with nil for anything that is not one."
  (let ((form (rx--expand form)))
    (cond ((characterp form) (list (string form)))
          ((memq (car-safe form) '(or |)) (mapcan #'rx--strings (cdr form)))
          (t (list (and (stringp form) form))))))

(defun rx--choice (forms)
  "Translate a choice among FORMS. Among plain strings, the longest match wins."
  (let ((strings (mapcan #'rx--strings forms)))
    (cond ((null forms) (rx--translate 'unmatchable))
          ((null (cdr forms)) (rx--translate (car forms)))
          ((not (memq nil strings)) (list 'atom (regexp-opt strings)))
          (t (cons 'choice (cdr (mapcan (lambda (form) (cons "\\|" (copy-sequence (cdr (rx--translate form))))) forms)))))))

(defun rx--repeat (operator forms)
  "Translate FORMS followed by the string OPERATOR."
  (let ((operand (rx--sequence forms)))
    (if (cdr operand) `(sequence ,@(if (eq (car operand) 'atom) (cdr operand) (rx--bracket operand)) ,operator) operand)))

(defun rx--translate (form)
  "Return the (PRECEDENCE . PARTS) of FORM."
  (let* ((form (rx--expand form)) (head (car-safe form)) (args (cdr-safe form)) (lazy (if rx--greedy "" "?")))
    (cond ((characterp form) (rx--translate (string form)))
          ((stringp form) (list (if (length= form 1) 'atom 'sequence) (regexp-quote form)))
          ((symbolp form) (cond ((cdr (assoc form rx--symbols (lambda (names name) (memq name names)))))
                                ((rx--class form) (rx--set (rx--members (list form)) nil))
                                (t (error "Unknown rx symbol `%s'" form))))
          ((memq head '(seq : and sequence)) (rx--sequence args))
          ((memq head '(or |)) (rx--choice args))
          ((memq head '(any in char not-char)) (rx--set (rx--members args) (eq head 'not-char)))
          ((eq head 'not) (rx--not (car args)))
          ((eq head 'intersection) (rx--set (list (rx--ranges form)) nil))
          ((memq head '(syntax category)) (rx--class-escape form nil))
          ((memq head '(zero-or-more 0+)) (rx--repeat (concat "*" lazy) args))
          ((memq head '(one-or-more 1+)) (rx--repeat (concat "+" lazy) args))
          ((memq head '(zero-or-one optional opt)) (rx--repeat (concat "?" lazy) args))
          ((memq head '(* + *? +? \? \??)) (rx--repeat (symbol-name head) args))
          ((memq head '(?\s ??)) (rx--repeat (if (eq head ??) "??" "?") args))
          ((eq head '>=) (rx--repeat (format "\\{%d,\\}" (car args)) (cdr args)))
          ((or (eq head '=) (and (eq head 'repeat) (length= args 2))) (rx--repeat (format "\\{%d\\}" (car args)) (cdr args)))
          ((memq head '(** repeat)) (rx--repeat (format "\\{%d,%d\\}" (car args) (cadr args)) (cddr args)))
          ((memq head '(minimal-match maximal-match)) (let ((rx--greedy (eq head 'maximal-match))) (rx--sequence args)))
          ((memq head '(group submatch)) `(atom "\\(" ,@(cdr (rx--sequence args)) "\\)"))
          ((memq head '(group-n submatch-n)) `(atom ,(format "\\(?%d:" (car args)) ,@(cdr (rx--sequence (cdr args))) "\\)"))
          ((eq head 'backref) (list 'atom (format "\\%d" (car args))))
          ((eq head 'literal) (if (stringp (car args)) (rx--translate (car args)) `(sequence (regexp-quote ,(car args)))))
          ((memq head '(regexp regex))
           (list (if (and (stringp (car args)) (string-match-p "\\`\\(?:[^\\^$*+?[]\\|\\[[^]]+]\\)\\'" (car args))) 'atom 'choice) (car args)))
          (t (error "Unknown rx form `%s'" head)))))

;;;###autoload
(defun rx-to-string (form &optional no-group)
  "Return the regexp for the `rx' FORM; in a shy group if it needs one, unless NO-GROUP."
  (let ((translation (rx--translate form)))
    (apply #'concat (if (or no-group (eq (car translation) 'atom)) (cdr translation) (rx--bracket translation)))))

;;;###autoload
(defmacro rx (&rest regexps)
  "Return the regexp for REGEXPS, which are strings, characters, and forms such as (or ...), (+ ...) and (any ...)."
  (let* ((rx--local-definitions (cdr (assq :rx-locals macroexpand-all-environment))) (parts (cdr (rx--sequence regexps))))
    (if (list-of-strings-p parts) (apply #'concat parts) (cons 'concat parts))))

;;;###autoload
(defmacro rx-define (name &rest definition)
  "Define NAME for `rx'. DEFINITION is a form, or an argument list and a form."
  (declare (indent defun))
  `(eval-and-compile (put ',name 'rx-definition ',definition) ',name))

;;;###autoload
(defmacro rx-let (bindings &rest body)
  "Evaluate BODY with BINDINGS, each like the arguments of `rx-define', known to `rx'."
  (declare (indent 1))
  (macroexpand-all (cons 'progn body)
                   (cons (cons :rx-locals (append bindings (cdr (assq :rx-locals macroexpand-all-environment)))) macroexpand-all-environment)))

;;;###autoload
(defmacro rx-let-eval (bindings &rest body)
  "Evaluate BODY with the value of BINDINGS, as for `rx-let', known to `rx-to-string'."
  (declare (indent 1))
  `(let ((rx--local-definitions (append ,bindings rx--local-definitions))) ,@body))

(defun rx--pattern (&rest regexps)
  "Return the `pcase' pattern for a string that matches REGEXPS, in which (let VAR ...) captures a group."
  (letrec ((names nil)
           (group (lambda (name) (unless (memq name names) (setq names (append names (list name))))
                    (- (length names) (length (cdr (memq name names))))))
           (walk (lambda (form)
                   (cond ((eq (car-safe form) 'let) `(group-n ,(funcall group (cadr form)) ,@(mapcar walk (cddr form))))
                         ((and (eq (car-safe form) 'backref) (symbolp (cadr form))) `(backref ,(funcall group (cadr form))))
                         ((and (proper-list-p form) (not (memq (car form) '(literal regexp regex eval)))) (mapcar walk form))
                         (t form)))))
    (let ((regexp (cons 'rx (mapcar walk regexps))))
      `(and (pred stringp) (app (string-match ,regexp) (pred identity))
            ,@(mapcar (lambda (name) `(app (match-string ,(funcall group name)) ,name)) names)))))

(put 'rx 'pcase-macroexpander #'rx--pattern)

(provide 'rx)
