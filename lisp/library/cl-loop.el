;;; cl-loop.el --- Common Lisp's loop  -*- lexical-binding: t -*-

;; The clauses become one `while' whose test is a chain of forms, each of which ends the loop by being nil.

(defvar cl--loop-clauses nil "The words and forms that have not been parsed.")
(defvar cl--loop-bindings nil "The loop's bindings, last first.")
(defvar cl--loop-chain nil "The forms of each round, last first.")
(defvar cl--loop-steps nil "The forms that end each round, last first.")
(defvar cl--loop-initially nil "The forms before the loop, last first.")
(defvar cl--loop-finally nil "The forms after the loop, last first.")
(defvar cl--loop-result nil "The form for the value of a loop that runs to its end.")
(defvar cl--loop-accumulators nil "An alist of the variables that accumulate, each with the one for its last cons.")
(defvar cl--loop-aliases nil "The symbol macros for variables that refer to elements.")
(defvar cl--loop-name nil "The name of the loop's block.")
(defvar cl--loop-first nil "The variable that is t in the first round.")

(defun cl--loop-word (&rest words)
  "Take the next word and return it, if it is one of WORDS."
  (and cl--loop-clauses (memq (car cl--loop-clauses) words) (pop cl--loop-clauses)))

(defun cl--loop-form ()
  "Take the next form and return it."
  (if cl--loop-clauses (pop cl--loop-clauses) (error "Malformed `cl-loop' macro")))

(defun cl--loop-forms ()
  "Take all the compound forms that come next, and return them."
  (let (forms) (while (consp (car cl--loop-clauses)) (push (pop cl--loop-clauses) forms)) (nreverse forms)))

(defun cl--loop-temporary (form)
  "Return a new variable of the loop that starts as FORM."
  (caar (push (list (make-symbol "loop") form) cl--loop-bindings)))

(defun cl--loop-assign (pattern form)
  "Return a form that gives the variables of PATTERN the parts of the value of FORM."
  (cond ((null pattern) form)
        ((symbolp pattern) `(setq ,pattern ,form))
        (t (let ((value (make-symbol "value")))
             `(let ((,value ,form)) ,(cl--loop-assign (car pattern) `(car ,value)) ,(cl--loop-assign (cdr pattern) `(cdr ,value)))))))

(defun cl--loop-set (pattern form)
  "Declare the variables of PATTERN, and return a link of the chain that assigns them from FORM."
  (dolist (variable (flatten-tree pattern)) (push (list variable nil) cl--loop-bindings))
  `(progn ,(cl--loop-assign pattern form) t))

(defun cl--loop-count (variable)
  "Parse the clause that counts with VARIABLE, and return its links."
  (let* ((start-word (cl--loop-word 'from 'upfrom 'downfrom)) (start (if start-word (cl--loop-form) 0))
         (end-word (cl--loop-word 'to 'upto 'downto 'above 'below)) (end (and end-word (cl--loop-temporary (cl--loop-form))))
         (step (if (cl--loop-word 'by) (cl--loop-temporary (cl--loop-form)) 1))
         (down (or (eq start-word 'downfrom) (memq end-word '(downto above))))
         (variable (or variable (make-symbol "index"))))
    (push (list variable start) cl--loop-bindings)
    (push `(setq ,variable (,(if down '- '+) ,variable ,step)) cl--loop-steps)
    (and end `((,(if (memq end-word '(above below)) (if down '> '<) (if down '>= '<=)) ,variable ,end)))))

(defun cl--loop-list (pattern how form)
  "Return the links that take PATTERN through the list FORM, as the word HOW says."
  (let ((tail (cl--loop-temporary form)) (by (and (cl--loop-word 'by) (cl--loop-temporary (cl--loop-form)))))
    (push `(setq ,tail ,(if by `(funcall ,by ,tail) `(cdr ,tail))) cl--loop-steps)
    (when (eq how 'in-ref) (push `(,pattern (car ,tail)) cl--loop-aliases))
    `((consp ,tail) ,@(and (not (eq how 'in-ref)) (list (cl--loop-set pattern (if (eq how 'on) tail `(car ,tail))))))))

(defun cl--loop-using ()
  "Take a `using' clause if there is one, and return its variable."
  (and (cl--loop-word 'using) (cadr (cl--loop-form))))

(defun cl--loop-array (pattern by-reference form)
  "Return the links that take PATTERN through the sequence FORM; BY-REFERENCE makes it a place."
  (let ((seq (cl--loop-temporary (if by-reference form `(let ((seq ,form)) (if (listp seq) (vconcat seq) seq)))))
        (index (or (cl--loop-using) (make-symbol "index"))))
    (push (list index 0) cl--loop-bindings)
    (push `(setq ,index (1+ ,index)) cl--loop-steps)
    (when by-reference (push `(,pattern (elt ,seq ,index)) cl--loop-aliases))
    `((< ,index (length ,seq)) ,@(and (not by-reference) (list (cl--loop-set pattern `(aref ,seq ,index)))))))

(defun cl--loop-gather (mapper)
  "Return a form for the list of the (KEY . VALUE) that the form MAPPER passes to `cl--gather'."
  `(let* (cl--found (cl--gather (lambda (key &optional value) (push (cons key value) cl--found)))) ,mapper (nreverse cl--found)))

(defun cl--loop-being (pattern)
  "Parse the clause that follows `being' for PATTERN, and return its links."
  (cl--loop-word 'the 'each)
  (let* ((kind (intern (string-remove-suffix "s" (symbol-name (cl--loop-form)))))
         (how (cl--loop-word 'of 'in 'of-ref 'in-ref)) (source (and how (cl--loop-form))))
    (cond ((eq kind 'element) (cl--loop-array pattern (memq how '(of-ref in-ref)) source))
          ((memq kind '(hash-key hash-value key-code key-binding))
           (let ((other (cl--loop-using)))
             (cl--loop-list (if (memq kind '(hash-key key-code)) (cons pattern other) (cons other pattern)) 'in
                            (cl--loop-gather `(,(if (memq kind '(hash-key hash-value)) 'maphash 'map-keymap) cl--gather ,source)))))
          ((eq kind 'key-seq) (cl--loop-list (cons pattern (cl--loop-using)) 'in `(cl--key-sequences ,source [])))
          ((memq kind '(symbol present-symbol external-symbol)) (cl--loop-list (list pattern) 'in (cl--loop-gather `(mapatoms cl--gather ,source))))
          ((memq kind '(buffer window)) (cl--loop-list pattern 'in (if (eq kind 'buffer) '(buffer-list) '(window-list))))
          ((memq kind '(overlay interval))
           (let ((from (if (cl--loop-word 'from) (cl--loop-form) '(point-min))) (to (if (cl--loop-word 'to) (cl--loop-form) '(point-max))))
             (cl--loop-list pattern 'in
                            `(with-current-buffer (or ,source (current-buffer))
                               ,(if (eq kind 'overlay)
                                    `(overlays-in ,from ,to)
                                  `(cl-loop with end = ,to for start = ,from then next while (< start end)
                                            for next = (next-property-change start nil end) collect (cons start next)))))))
          (t (error "Expected a `for' preposition, found %s" kind)))))

(defun cl--loop-for ()
  "Parse a `for' clause and those joined to it by `and'."
  (let (links assignments)
    (while (let ((pattern (cl--loop-form)))
             (if (memq (car cl--loop-clauses) '(from upfrom downfrom to upto downto above below by))
                 (setq links (append links (cl--loop-count pattern)))
               (let ((word (cl--loop-form)))
                 (cond ((eq word '=)
                        (let ((first (cl--loop-form)))
                          (push (list pattern (make-symbol "next") first (if (cl--loop-word 'then) (cl--loop-form) first)) assignments)))
                       ((memq word '(in on in-ref)) (setq links (append links (cl--loop-list pattern word (cl--loop-form)))))
                       ((memq word '(across across-ref)) (setq links (append links (cl--loop-array pattern (eq word 'across-ref) (cl--loop-form)))))
                       ((eq word 'being) (setq links (append links (cl--loop-being pattern))))
                       (t (error "Expected a `for' preposition, found %s" word)))))
             (and (cl--loop-word 'and) (progn (cl--loop-word 'for 'as) t))))
    (let ((parallel (or links (cdr assignments))))
      (dolist (assignment (nreverse assignments))
        (let ((next (nth 1 assignment)) (first (nth 2 assignment)) (later (nth 3 assignment)))
          ;; Clauses that are joined step together, so each sees the values of the round before.
          (when (and parallel (not (eq first later)))
            (push (list next nil) cl--loop-bindings)
            (setq cl--loop-steps (append cl--loop-steps `((setq ,next ,later))) later next))
          (setq links `(,@links ,(cl--loop-set (car assignment) (if (eq first later) first `(if ,cl--loop-first ,first ,later))))))))
    (setq cl--loop-chain (nconc (nreverse links) cl--loop-chain))))

(defun cl--loop-with ()
  "Parse a `with' clause and those joined to it by `and'."
  (let (group)
    (while (progn (push (cons (cl--loop-form) (cl--loop-temporary (and (cl--loop-word '=) (cl--loop-form)))) group)
                  (cl--loop-word 'and)))
    (dolist (entry (nreverse group))
      (if (symbolp (car entry))
          (push (list (car entry) (cdr entry)) cl--loop-bindings)
        (cl--loop-temporary (cl--loop-set (car entry) (cdr entry)))))))

(defun cl--loop-accumulate (kind value)
  "Parse the rest of a clause that accumulates VALUE as KIND says, and return its link."
  (let* ((name (and (cl--loop-word 'into) (cl--loop-form)))
         (entry (or (assq name cl--loop-accumulators)
                    (let ((variable (or name (setq cl--loop-result (make-symbol "result")))))
                      (push (list variable (cdr (assq kind '((sum . 0) (count . 0) (concat . "") (vconcat . []))))) cl--loop-bindings)
                      (car (push (list name variable (cl--loop-temporary nil)) cl--loop-accumulators)))))
         (total (nth 1 entry)) (last (nth 2 entry)) (new (make-symbol "new")))
    `(let ((,new ,value))
       ,(cond ((memq kind '(collect append nconc))
               `(when (setq ,new ,(cond ((eq kind 'collect) `(list ,new)) ((eq kind 'append) `(copy-sequence ,new)) (t new)))
                  (if ,total (setcdr ,(if name `(last ,total) last) ,new) (setq ,total ,new))
                  (setq ,last ,(if (eq kind 'collect) new `(last ,new)))))
              ((eq kind 'count) `(if ,new (setq ,total (1+ ,total))))
              ((memq kind '(maximize minimize)) `(setq ,total (if ,total (,(if (eq kind 'maximize) 'max 'min) ,total ,new) ,new)))
              (t `(setq ,total (,(if (eq kind 'sum) '+ kind) ,total ,new))))
       t)))

(defun cl--loop-joined-actions ()
  "Parse an action and those joined to it by `and', and return one link for them."
  (let (links) (while (progn (push (cl--loop-action (cl--loop-form)) links) (cl--loop-word 'and))) (cons 'and (nreverse links))))

(defun cl--loop-action (word)
  "Parse the clause that starts with WORD and does something in each round, and return its link."
  (let ((kind (cdr (assq word '((collect . collect) (collecting . collect) (append . append) (appending . append) (nconc . nconc)
                                (nconcing . nconc) (concat . concat) (concating . concat) (vconcat . vconcat) (vconcating . vconcat)
                                (sum . sum) (summing . sum) (count . count) (counting . count) (maximize . maximize)
                                (maximizing . maximize) (minimize . minimize) (minimizing . minimize))))))
    (cond (kind (cl--loop-accumulate kind (cl--loop-form)))
          ((memq word '(do doing)) `(progn ,@(cl--loop-forms) t))
          ((eq word 'return) `(cl-return-from ,cl--loop-name ,(cl--loop-form)))
          ((eq word 'while) (cl--loop-form))
          ((eq word 'until) `(not ,(cl--loop-form)))
          ((memq word '(always never))
           (setq cl--loop-result (or cl--loop-result t))
           `(or ,(if (eq word 'never) `(not ,(cl--loop-form)) (cl--loop-form)) (cl-return-from ,cl--loop-name nil)))
          ((eq word 'thereis) `(let ((cl--found ,(cl--loop-form))) (if cl--found (cl-return-from ,cl--loop-name cl--found) t)))
          ((memq word '(if when unless))
           (let* ((test (cl--loop-form)) (then (cl--loop-joined-actions)) (else (if (cl--loop-word 'else) (cl--loop-joined-actions) t))
                  (arms (if (eq word 'unless) (list else then) (list then else))))
             (cl--loop-word 'end)
             (if (memq 'it (flatten-tree then)) `(let ((it ,test)) (if it ,@arms)) `(if ,test ,@arms))))
          (t (error "Expected a cl-loop keyword, found %s" word)))))

(defun cl--loop-clause (word)
  "Parse the clause that starts with WORD."
  (cond ((memq word '(for as)) (cl--loop-for))
        ((eq word 'with) (cl--loop-with))
        ((eq word 'named) (setq cl--loop-name (cl--loop-form)))
        ((eq word 'repeat) (let ((left (cl--loop-temporary (cl--loop-form)))) (push `(>= (setq ,left (1- ,left)) 0) cl--loop-chain)))
        ((eq word 'initially) (cl--loop-word 'do 'doing) (push (cons 'progn (cl--loop-forms)) cl--loop-initially))
        ((and (eq word 'finally) (cl--loop-word 'return)) (push `(cl-return-from ,cl--loop-name ,(cl--loop-form)) cl--loop-finally))
        ((eq word 'finally) (cl--loop-word 'do 'doing) (push (cons 'progn (cl--loop-forms)) cl--loop-finally))
        (t (let ((link (cl--loop-action word))) (push link cl--loop-chain)))))

;;;###autoload
(defmacro cl-loop (&rest clauses)
  "Iterate as CLAUSES say, in the language of Common Lisp's `loop'. If they are all lists, repeat them for ever."
  (if (not (memq t (mapcar #'symbolp (remq nil (remq t clauses)))))
      `(cl-block nil (while t ,@clauses))
    (let ((cl--loop-clauses clauses) (cl--loop-first (make-symbol "first"))
          cl--loop-bindings cl--loop-chain cl--loop-steps cl--loop-initially cl--loop-finally cl--loop-result
          cl--loop-accumulators cl--loop-aliases cl--loop-name)
      (while cl--loop-clauses (cl--loop-clause (pop cl--loop-clauses)))
      (let ((body `(,@(reverse cl--loop-initially)
                    (while (and ,@(reverse cl--loop-chain)) ,@(reverse cl--loop-steps) (setq ,cl--loop-first nil))
                    ,@(reverse cl--loop-finally)
                    ,cl--loop-result)))
        `(cl-block ,cl--loop-name
           (let* (,@(reverse cl--loop-bindings) (,cl--loop-first t))
             ,@(if cl--loop-aliases `((cl-symbol-macrolet ,cl--loop-aliases ,@body)) body)))))))

;;;###autoload
(defun cl--key-sequences (keymap prefix)
  "Return (KEYS . BINDING) for each binding in KEYMAP and its submaps, with PREFIX at the start of KEYS."
  (cl-loop for event being the key-codes of keymap using (key-bindings binding)
           for keys = (vconcat prefix (list event))
           nconc (if (keymapp binding) (cl--key-sequences binding keys) (list (cons keys binding)))))

(provide 'cl-loop)
