;;; cl-seq.el --- Common Lisp's functions on sequences  -*- lexical-binding: t -*-

(defun cl--matcher (item keys)
  "Return a function that says whether an element matches ITEM, by the `:test', `:test-not' and `:key' of KEYS."
  (cl--check-keys keys '(:test :test-not :key :count :start :end :from-end :start1 :end1 :start2 :end2))
  (let ((test (or (plist-get keys :test) (plist-get keys :test-not) #'eql))
        (negated (and (plist-get keys :test-not) (not (plist-get keys :test))))
        (key (plist-get keys :key)))
    (lambda (element)
      (let ((verdict (funcall test item (if key (funcall key element) element)))) (if negated (not verdict) verdict)))))

(defun cl--define-conditional-forms (name place)
  "Define NAME-if and NAME-if-not, which take a predicate where NAME takes the item, at index PLACE."
  (dolist (variant '(("-if" . :test) ("-if-not" . :test-not)))
    (defalias (intern (concat (symbol-name name) (car variant)))
      (lambda (&rest args) (apply name (append (take (+ place 2) args) (list (cdr variant) #'funcall) (nthcdr (+ place 2) args))))
      (format "Like `%s', but for the elements that a predicate %s." name (if (eq (cdr variant) :test) "accepts" "refuses")))))

(defun cl--like (seq list)
  "Return LIST as a sequence of the same kind as SEQ."
  (cond ((listp seq) list) ((stringp seq) (concat list)) ((bool-vector-p seq) (apply #'bool-vector list)) (t (vconcat list))))

;;;###autoload
(defun cl-subseq (seq start &optional end)
  "Return the part of SEQ from index START up to END; negative ones count from the end. This is a place."
  (if (or (stringp seq) (vectorp seq))
      (substring seq start end)
    (let* ((length (length seq)) (from (if (< start 0) (+ start length) start))
           (to (cond ((null end) length) ((< end 0) (+ end length)) (t end))))
      (unless (<= 0 from to length) (error "Bad bounding indices: %s, %s" start end))
      (cl--like seq (take (- to from) (nthcdr from (if (listp seq) seq (append seq nil))))))))

(put 'cl-subseq 'gv-expander
     (lambda (do &rest args)
       (gv--defsetter 'cl-subseq
                      (lambda (value seq start &optional end)
                        (macroexp-let2 nil new value `(progn (cl-replace ,seq ,new :start1 ,start :end1 ,end) ,new)))
                      do args)))

(defun cl--part (seq keys &optional start-key end-key)
  "Return a fresh list of the elements of SEQ between the START-KEY and END-KEY, by default `:start' and `:end', of KEYS."
  (let ((list (append seq nil)) (end (plist-get keys (or end-key :end))))
    (nthcdr (or (plist-get keys (or start-key :start)) 0) (if end (ntake end list) list))))

(defun cl--matches (item seq keys limit)
  "Return the indices of at most LIMIT, if non-nil, elements of SEQ that match ITEM, in the order that KEYS ask for."
  (let* ((matches (cl--matcher item keys)) (part (cl--part seq keys)) (backward (plist-get keys :from-end))
         (index (+ (or (plist-get keys :start) 0) (if backward (1- (length part)) 0)))
         found)
    (when backward (setq part (nreverse part)))
    (while (and part (or (null limit) (> limit 0)))
      (when (funcall matches (pop part))
        (push index found)
        (setq limit (and limit (1- limit))))
      (setq index (if backward (1- index) (1+ index))))
    (nreverse found)))

;;;###autoload
(defun cl-position (item seq &rest keys)
  "Return the index of the first element of SEQ that matches ITEM, or nil.
KEYS may give `:test', `:test-not', `:key', `:start', `:end' and `:from-end'."
  (car (cl--matches item seq keys 1)))

(defun cl-find (item seq &rest keys)
  "Return the first element of SEQ that matches ITEM, or nil. KEYS are as for `cl-position'."
  (let ((index (car (cl--matches item seq keys 1)))) (and index (elt seq index))))

(defun cl-count (item seq &rest keys)
  "Return how many elements of SEQ match ITEM. KEYS are as for `cl-position'."
  (length (cl--matches item seq keys nil)))

(defun cl--splice-at (indices seq replacement)
  "Return SEQ with the elements of the list REPLACEMENT in the place of each one at INDICES."
  (if (null indices)
      seq
    (let ((indices (sort indices)) (index -1))
      (cl--like seq (mapcan (lambda (element)
                              (if (eq (setq index (1+ index)) (car indices)) (progn (pop indices) (copy-sequence replacement)) (list element)))
                            seq)))))

(defun cl-remove (item seq &rest keys)
  "Return SEQ without the elements that match ITEM. KEYS are as for `cl-position', and `:count' limits them."
  (cl--splice-at (cl--matches item seq keys (plist-get keys :count)) seq nil))

(defun cl-delete (item seq &rest keys)
  "Like `cl-remove' of ITEM with KEYS, but a list SEQ is changed."
  (if (not (listp seq))
      (apply #'cl-remove item seq keys)
    (let ((indices (sort (cl--matches item seq keys (plist-get keys :count)))) (index 0) (head (cons nil seq)))
      (let ((before head))
        (while indices
          (if (eq index (car indices)) (progn (pop indices) (setcdr before (cddr before))) (setq before (cdr before)))
          (setq index (1+ index))))
      (cdr head))))

(defun cl-substitute (new old seq &rest keys)
  "Return SEQ with NEW for the elements that match OLD. KEYS are as for `cl-remove'."
  (cl--splice-at (cl--matches old seq keys (plist-get keys :count)) seq (list new)))

(defun cl-nsubstitute (new old seq &rest keys)
  "Like `cl-substitute' of NEW for OLD with KEYS, but change SEQ."
  (cl-replace seq (apply #'cl-substitute new old seq keys)))

(mapc (lambda (name) (cl--define-conditional-forms name 0)) '(cl-position cl-find cl-count cl-remove cl-delete))
(mapc (lambda (name) (cl--define-conditional-forms name 1)) '(cl-substitute cl-nsubstitute))

(defun cl-remove-duplicates (seq &rest keys)
  "Return SEQ with only the last of each set of elements that match, or with `:from-end' in KEYS the first."
  (let* ((key (or (plist-get keys :key) #'identity)) (backward (plist-get keys :from-end)) (part (cl--part seq keys))
         (index (+ (or (plist-get keys :start) 0) (if backward 0 (1- (length part)))))
         kept dropped)
    (dolist (element (if backward part (nreverse part)))
      (if (cl-some (cl--matcher (funcall key element) keys) kept) (push index dropped) (push element kept))
      (setq index (if backward (1+ index) (1- index))))
    (cl--splice-at dropped seq nil)))

(defalias 'cl-delete-duplicates #'cl-remove-duplicates)

(defun cl-reduce (function seq &rest keys)
  "Combine the elements of SEQ with FUNCTION. KEYS may give `:start', `:end', `:from-end', `:key' and `:initial-value'."
  (let* ((backward (plist-get keys :from-end))
         (part (mapcar (or (plist-get keys :key) #'identity) (cl--part seq keys)))
         (part (if backward (nreverse part) part))
         (total (cond ((plist-member keys :initial-value) (plist-get keys :initial-value)) (part (pop part)) (t (funcall function)))))
    (dolist (element part total)
      (setq total (if backward (funcall function element total) (funcall function total element))))))

(defun cl-replace (seq1 seq2 &rest keys)
  "Copy the elements of SEQ2 into SEQ1, and return SEQ1. KEYS may give `:start1', `:end1', `:start2' and `:end2'."
  (let* ((index (or (plist-get keys :start1) 0)) (tail (and (listp seq1) (nthcdr index seq1))))
    (dolist (element (take (- (min (length seq1) (or (plist-get keys :end1) (length seq1))) index) (cl--part seq2 keys :start2 :end2)) seq1)
      (if tail (setcar tail element) (aset seq1 index element))
      (setq index (1+ index) tail (cdr tail)))))

(defun cl-fill (seq item &rest keys)
  "Make the elements of SEQ be ITEM, and return it. KEYS may give `:start' and `:end'."
  (cl-replace seq (make-list (length seq) item) :start1 (plist-get keys :start) :end1 (plist-get keys :end)))

(defun cl--common-length (a b keys)
  "Return how many elements at the starts of the lists A and B match as KEYS say."
  (let ((key (or (plist-get keys :key) #'identity)) (count 0))
    (while (and a b (funcall (cl--matcher (funcall key (pop a)) keys) (pop b))) (setq count (1+ count)))
    count))

(defun cl-mismatch (seq1 seq2 &rest keys)
  "Return the index in SEQ1 where it first differs from SEQ2, or nil. KEYS are as for `cl-search'."
  (let* ((a (cl--part seq1 keys :start1 :end1)) (b (cl--part seq2 keys :start2 :end2)) (backward (plist-get keys :from-end))
         (same (if backward (cl--common-length (reverse a) (reverse b) keys) (cl--common-length a b keys))))
    (and (not (= same (length a) (length b))) (+ (or (plist-get keys :start1) 0) (if backward (- (length a) same 1) same)))))

(defun cl-search (seq1 seq2 &rest keys)
  "Return the index in SEQ2 where SEQ1 first occurs, or nil.
KEYS may give `:test', `:test-not', `:key', `:from-end', `:start1', `:end1', `:start2' and `:end2'."
  (let* ((wanted (cl--part seq1 keys :start1 :end1)) (rest (cons nil (cl--part seq2 keys :start2 :end2)))
         (index (or (plist-get keys :start2) 0)) found)
    (while (and rest (or (not found) (plist-get keys :from-end)))
      (setq rest (cdr rest))
      (when (= (cl--common-length wanted rest keys) (length wanted)) (setq found index))
      (setq index (1+ index)))
    found))

(defun cl-sort (seq predicate &rest keys)
  "Sort SEQ in place and stably by PREDICATE, and return it. KEYS may give `:key'."
  (if (stringp seq)
      (cl-replace seq (apply #'cl-sort (append seq nil) predicate keys))
    (sort seq :lessp predicate :key (plist-get keys :key) :in-place t)))

(defalias 'cl-stable-sort #'cl-sort)

(defun cl-merge (type seq1 seq2 predicate &rest keys)
  "Return a sequence of TYPE with the elements of SEQ1 and SEQ2, which are in the order of PREDICATE with KEYS."
  (cl-concatenate type (apply #'cl-sort (append seq1 seq2 nil) predicate keys)))

(defun cl-concatenate (type &rest sequences)
  "Return a sequence of TYPE, `list', `vector' or `string', with the elements of SEQUENCES."
  (cond ((eq type 'list) (apply #'append (append sequences '(nil))))
        ((eq type 'vector) (apply #'vconcat sequences))
        ((eq type 'string) (apply #'concat sequences))
        (t (error "Not a sequence type name: %S" type))))

(defun cl--each (function sequences stop)
  "Call FUNCTION on the elements of SEQUENCES in step, until STOP gives non-nil for a result. Return that."
  (let ((lists (mapcar (lambda (seq) (if (listp seq) seq (append seq nil))) sequences)) verdict)
    (while (and (not verdict) (not (memq nil lists)))
      (setq verdict (funcall stop (apply function (mapcar #'car lists))) lists (mapcar #'cdr lists)))
    verdict))

;;;###autoload
(defun cl-mapcar (function seq &rest more)
  "Return a list of what FUNCTION gives for the elements of SEQ and MORE in step, up to the end of the shortest."
  (if (null more)
      (mapcar function seq)
    (let (results) (cl--each function (cons seq more) (lambda (result) (push result results) nil)) (nreverse results))))

(defun cl-mapc (function seq &rest more) "Like `cl-mapcar' of FUNCTION on SEQ and MORE, but return SEQ." (cl--each function (cons seq more) #'ignore) seq)
(defun cl-mapcan (function &rest sequences) "Join what `cl-mapcar' gives for FUNCTION and SEQUENCES." (apply #'nconc (apply #'cl-mapcar function sequences)))

(defun cl-map (type function &rest sequences)
  "Like `cl-mapcar' of FUNCTION on SEQUENCES, but return a sequence of TYPE, or nil if that is nil."
  (let ((results (apply #'cl-mapcar function sequences))) (and type (cl-concatenate type results))))

;;;###autoload
(defun cl-some (predicate seq &rest more)
  "Return the first non-nil result of PREDICATE for the elements of SEQ and MORE in step."
  (if (or more (not (listp seq)))
      (cl--each predicate (cons seq more) #'identity)
    (let (found) (while (and seq (not (setq found (funcall predicate (pop seq)))))) found)))

;;;###autoload
(defun cl-every (predicate seq &rest more)
  "Return t if PREDICATE accepts all the elements of SEQ and MORE in step."
  (not (cl--each predicate (cons seq more) #'not)))

(defun cl-notany (predicate &rest sequences) "Return t if PREDICATE accepts no elements of SEQUENCES." (not (apply #'cl-some predicate sequences)))
(defun cl-notevery (predicate &rest sequences) "Return t if PREDICATE refuses some elements of SEQUENCES." (not (apply #'cl-every predicate sequences)))

(defalias 'cl-svref #'aref)

(provide 'cl-seq)
