;;; seq.el --- Functions on any sequence  -*- lexical-binding: t -*-

(defun seq--list (sequence)
  "Return the elements of SEQUENCE as a list, which may be SEQUENCE itself."
  (if (listp sequence) sequence (let (list) (seq-do (lambda (element) (push element list)) sequence) (nreverse list))))

(defun seq--like (sequence list)
  "Return LIST as a sequence of the same kind as SEQUENCE."
  (cond ((stringp sequence) (concat list)) ((arrayp sequence) (vconcat list)) (t list)))

;;;###autoload
(defun seqp (object) "Return non-nil if OBJECT is a sequence." (sequencep object))
;;;###autoload
(defun seq-elt (sequence n) "Return element N of SEQUENCE." (declare (gv-expander (lambda (do) (gv-get `(elt ,sequence ,n) do)))) (elt sequence n))
;;;###autoload
(defun seq-length (sequence) "Return the number of elements of SEQUENCE." (length sequence))
;;;###autoload
(defun seq-do (function sequence) "Call FUNCTION on each element of SEQUENCE, and return SEQUENCE." (mapc function sequence))
;;;###autoload
(defun seq-each (function sequence) "Call FUNCTION on each element of SEQUENCE, and return SEQUENCE." (seq-do function sequence))
;;;###autoload
(defun seq-copy (sequence) "Return a copy of SEQUENCE." (copy-sequence sequence))
;;;###autoload
(defun seq-first (sequence) "Return the first element of SEQUENCE." (seq-elt sequence 0))
;;;###autoload
(defun seq-rest (sequence) "Return SEQUENCE without its first element." (seq-drop sequence 1))
;;;###autoload
(defun seq-empty-p (sequence) "Return t if SEQUENCE has no elements." (if (listp sequence) (null sequence) (= 0 (seq-length sequence))))
;;;###autoload
(defun seq-reverse (sequence) "Return SEQUENCE in reverse order." (reverse sequence))
;;;###autoload
(defun seq-subseq (sequence start &optional end) "Return the part of SEQUENCE from START up to END." (cl-subseq sequence start end))
;;;###autoload
(defun seq-map (function sequence) "Return a list of what FUNCTION gives for each element of SEQUENCE." (mapcar function (seq--list sequence)))
;;;###autoload
(defun seq-min (sequence) "Return the smallest number in SEQUENCE." (apply #'min (seq--list sequence)))
;;;###autoload
(defun seq-max (sequence) "Return the largest number in SEQUENCE." (apply #'max (seq--list sequence)))
;;;###autoload
(defun seq-keep (function sequence) "Return the non-nil results of FUNCTION on the elements of SEQUENCE." (delq nil (seq-map function sequence)))
;;;###autoload
(defun seq-count (pred sequence) "Return how many elements of SEQUENCE PRED accepts." (length (seq-filter pred sequence)))
;;;###autoload
(defun seq-some (pred sequence) "Return the first non-nil result of PRED on an element of SEQUENCE." (cl-some pred (seq--list sequence)))
;;;###autoload
(defun seq-every-p (pred sequence) "Return t if PRED accepts every element of SEQUENCE." (not (seq-some (lambda (element) (not (funcall pred element))) sequence)))

;;;###autoload
(defun seq-mapn (function sequence &rest sequences)
  "Return a list of what FUNCTION gives for the elements of SEQUENCE and SEQUENCES in step."
  (apply #'cl-mapcar function (mapcar #'seq--list (cons sequence sequences))))

;;;###autoload
(defun seq-map-indexed (function sequence)
  "Return a list of what FUNCTION gives for each element of SEQUENCE and its index."
  (let ((index -1)) (seq-map (lambda (element) (funcall function element (setq index (1+ index)))) sequence)))

;;;###autoload
(defun seq-do-indexed (function sequence)
  "Call FUNCTION on each element of SEQUENCE and its index."
  (ignore (seq-map-indexed function sequence)))

;;;###autoload
(defmacro seq-doseq (spec &rest body)
  "Evaluate BODY for each element of a sequence. SPEC is (VAR SEQUENCE)."
  (declare (indent 1))
  `(seq-do (lambda (,(car spec)) ,@body) ,(cadr spec)))

;;;###autoload
(defun seq-into (sequence type)
  "Return SEQUENCE as a TYPE: `list', `vector' or `string'."
  (cond ((eq type 'list) (seq--list sequence))
        ((eq type 'vector) (vconcat (seq--list sequence)))
        ((eq type 'string) (concat (seq--list sequence)))
        (t (error "Not a sequence type name: %S" type))))

;;;###autoload
(defun seq-into-sequence (sequence)
  "Return SEQUENCE as one of the built-in kinds."
  (if (sequencep sequence) sequence (seq--list sequence)))

;;;###autoload
(defun seq-concatenate (type &rest sequences)
  "Return a sequence of TYPE with the elements of SEQUENCES."
  (seq-into (mapcan (lambda (sequence) (copy-sequence (seq--list sequence))) sequences) type))

;;;###autoload
(defun seq-mapcat (function sequence &optional type)
  "Join the sequences that FUNCTION gives for the elements of SEQUENCE into one of TYPE, by default a list."
  (apply #'seq-concatenate (or type 'list) (seq-map function sequence)))

;;;###autoload
(defun seq-take (sequence n)
  "Return the first N elements of SEQUENCE."
  (if (listp sequence) (take n sequence) (seq-subseq sequence 0 (min (max n 0) (seq-length sequence)))))

;;;###autoload
(defun seq-drop (sequence n)
  "Return SEQUENCE without its first N elements."
  (if (listp sequence) (nthcdr n sequence) (seq-subseq sequence (min (max n 0) (seq-length sequence)))))

(defun seq--count-while (pred sequence)
  "Return how many elements at the start of SEQUENCE PRED accepts."
  (let ((count 0)) (seq-every-p (lambda (element) (and (funcall pred element) (setq count (1+ count)))) sequence) count))

;;;###autoload
(defun seq-take-while (pred sequence) "Return the start of SEQUENCE that PRED accepts." (seq-take sequence (seq--count-while pred sequence)))
;;;###autoload
(defun seq-drop-while (pred sequence) "Return SEQUENCE without the start that PRED accepts." (seq-drop sequence (seq--count-while pred sequence)))

;;;###autoload
(defun seq-filter (pred sequence)
  "Return a list of the elements of SEQUENCE that PRED accepts."
  (let (kept) (dolist (element (seq--list sequence) (nreverse kept)) (when (funcall pred element) (push element kept)))))

;;;###autoload
(defun seq-remove (pred sequence)
  "Return a list of the elements of SEQUENCE that PRED refuses."
  (seq-filter (lambda (element) (not (funcall pred element))) sequence))

;;;###autoload
(defun seq-remove-at-position (sequence n)
  "Return a copy of SEQUENCE without element N."
  (seq--like sequence (append (seq-subseq sequence 0 n) (seq-subseq sequence (1+ n)) nil)))

;;;###autoload
(defun seq-reduce (function sequence initial-value)
  "Combine INITIAL-VALUE and the elements of SEQUENCE, from the left, with FUNCTION."
  (dolist (element (seq--list sequence) initial-value) (setq initial-value (funcall function initial-value element))))

;;;###autoload
(defun seq-find (pred sequence &optional default)
  "Return the first element of SEQUENCE that PRED accepts, or DEFAULT."
  (car (or (seq-some (lambda (element) (and (funcall pred element) (list element))) sequence) (list default))))

;;;###autoload
(defun seq-contains-p (sequence elt &optional testfn)
  "Return non-nil if SEQUENCE has an element that is `equal' to ELT, or that TESTFN matches with it."
  (seq-some (lambda (element) (funcall (or testfn #'equal) elt element)) sequence))

;;;###autoload
(defun seq-positions (sequence elt &optional testfn)
  "Return the indices of the elements of SEQUENCE that are `equal' to ELT, or that TESTFN matches with it."
  (delq nil (seq-map-indexed (lambda (element index) (and (funcall (or testfn #'equal) element elt) index)) sequence)))

;;;###autoload
(defun seq-position (sequence elt &optional testfn)
  "Return the first of the `seq-positions' of ELT in SEQUENCE by TESTFN, or nil."
  (cl-position elt (seq--list sequence) :test (lambda (elt element) (funcall (or testfn #'equal) element elt))))

;;;###autoload
(defun seq-uniq (sequence &optional testfn)
  "Return a list of the elements of SEQUENCE without those that are `equal' to, or by TESTFN match, an earlier one."
  (if (null testfn)
      (delete-dups (copy-sequence (seq--list sequence)))
    (nreverse (seq-reduce (lambda (kept element) (if (seq-contains-p kept element testfn) kept (cons element kept))) sequence nil))))

;;;###autoload
(defun seq-union (sequence1 sequence2 &optional testfn)
  "Return a list of the elements of SEQUENCE1 and SEQUENCE2, each once as TESTFN sees them."
  (seq-uniq (seq-concatenate 'list sequence1 sequence2) testfn))

;;;###autoload
(defun seq-intersection (sequence1 sequence2 &optional testfn)
  "Return a list of the elements of SEQUENCE1 that are in SEQUENCE2, as TESTFN sees them."
  (seq-filter (lambda (element) (seq-contains-p sequence2 element testfn)) sequence1))

;;;###autoload
(defun seq-difference (sequence1 sequence2 &optional testfn)
  "Return a list of the elements of SEQUENCE1 that are not in SEQUENCE2, as TESTFN sees them."
  (seq-remove (lambda (element) (seq-contains-p sequence2 element testfn)) sequence1))

;;;###autoload
(defun seq-set-equal-p (sequence1 sequence2 &optional testfn)
  "Return t if SEQUENCE1 and SEQUENCE2 have the same elements in any order, as TESTFN sees them."
  (not (or (seq-difference sequence1 sequence2 testfn) (seq-difference sequence2 sequence1 testfn))))

;;;###autoload
(defun seq-sort (pred sequence) "Return a copy of SEQUENCE sorted by PRED." (seq-sort-by #'identity pred sequence))

;;;###autoload
(defun seq-sort-by (function pred sequence)
  "Return a copy of SEQUENCE sorted by PRED on what FUNCTION gives for its elements."
  (seq--like sequence (sort (seq--list sequence) :key function :lessp pred)))

;;;###autoload
(defun seq-partition (sequence n)
  "Return a list of the parts of SEQUENCE of N elements each; the last may have fewer."
  (let (parts)
    (while (and (> n 0) (not (seq-empty-p sequence)))
      (push (seq-take sequence n) parts)
      (setq sequence (seq-drop sequence n)))
    (nreverse parts)))

;;;###autoload
(defun seq-split (sequence length)
  "Like `seq-partition' of SEQUENCE, but LENGTH must be positive."
  (if (< length 1) (error "Sub-sequence length must be larger than zero") (seq-partition sequence length)))

;;;###autoload
(defun seq-group-by (function sequence)
  "Return an alist of what FUNCTION gives for the elements of SEQUENCE, each with the elements that gave it."
  (let (groups)
    (dolist (element (reverse (seq--list sequence)) groups)
      (let* ((key (funcall function element)) (group (or (assoc key groups) (car (push (list key) groups)))))
        (setcdr group (cons element (cdr group)))))))

;;;###autoload
(defun seq-random-elt (sequence)
  "Return an element of SEQUENCE chosen at random."
  (if (seq-empty-p sequence) (error "Sequence cannot be empty") (seq-elt sequence (random (seq-length sequence)))))

;;;###autoload
(defun seq--elt-safe (sequence n)
  "Return element N of SEQUENCE, or nil if it is too short."
  (and (< n (seq-length sequence)) (seq-elt sequence n)))

(defun seq--pattern (&rest patterns)
  "Return the `pcase' pattern for a sequence whose elements match PATTERNS, of which `&rest' takes the rest."
  (let ((index -1) (rest (memq '&rest patterns)))
    `(and (pred seqp)
          ,@(mapcar (lambda (pattern) `(app (seq--elt-safe _ ,(setq index (1+ index))) ,pattern)) (butlast patterns (length rest)))
          ,@(and rest `((app (seq-drop _ ,(1+ index)) ,(cadr rest)))))))

(put 'seq 'pcase-macroexpander #'seq--pattern)

(defun seq--pattern-of (args)
  "Return the `pcase' pattern for ARGS, a sequence of variables and of such sequences."
  (cons 'seq (mapcar (lambda (arg) (if (seqp arg) (seq--pattern-of arg) arg)) args)))

;;;###autoload
(defmacro seq-let (args sequence &rest body)
  "Bind the variables in ARGS to the elements of SEQUENCE, and evaluate BODY."
  (declare (indent 2))
  `(pcase-let* ((,(seq--pattern-of args) ,sequence)) ,@body))

;;;###autoload
(defmacro seq-setq (args sequence)
  "Set the variables in ARGS to the elements of SEQUENCE."
  `(pcase-setq ,(seq--pattern-of args) ,sequence))

(defun seq-contains (sequence elt &optional testfn)
  "Return the first element of SEQUENCE that is ELT by TESTFN, by default `equal'."
  (seq-find (lambda (element) (funcall (or testfn #'equal) elt element)) sequence))

(provide 'seq)
