;;; lists.el --- Lists, alists and tables  -*- lexical-binding: t -*-

(defun ensure-list (object)
  "Return OBJECT if it is a list, and otherwise a list of it."
  (if (listp object) object (list object)))

(defun butlast (list &optional n)
  "Return a copy of LIST without its last N elements, by default one."
  (if (and n (<= n 0)) list (take (- (length list) (or n 1)) list)))

(defun nbutlast (list &optional n)
  "Remove the last N elements of LIST, by default one, and return it."
  (ntake (- (length list) (or n 1)) list))

(defun remove (elt seq)
  "Return a copy of SEQ without the elements that are `equal' to ELT."
  (delete elt (if (listp seq) (copy-sequence seq) seq)))

(defun remq (elt list)
  "Return LIST without the elements that are `eq' to ELT, copying it if need be."
  (while (and list (eq elt (car list))) (setq list (cdr list)))
  (if (memq elt list) (delq elt (copy-sequence list)) list))

(defun delete-consecutive-dups (list &optional circular)
  "Remove the elements of LIST that are `equal' to the one before; with CIRCULAR, the first is before the last."
  (let ((tail list))
    (while (cdr tail)
      (if (equal (car tail) (cadr tail)) (setcdr tail (cddr tail)) (setq tail (cdr tail))))
    (if (and circular (cdr list) (equal (car tail) (car list))) (nbutlast list) list)))

(defun member-ignore-case (elt list)
  "Return the first tail of LIST whose car is the string ELT, ignoring case."
  (while (and list (not (and (stringp (car list)) (string-equal-ignore-case elt (car list)))))
    (setq list (cdr list)))
  list)

(defun flatten-tree (tree)
  "Return a list of the non-nil atoms in TREE, in order."
  (let (leaves)
    (while (consp tree)
      (let ((element (pop tree)))
        (setq leaves (if (listp element) (nconc (nreverse (flatten-tree element)) leaves) (cons element leaves)))))
    (nreverse (if tree (cons tree leaves) leaves))))

(defalias 'flatten-list #'flatten-tree)

(defun plistp (object)
  "Return non-nil if OBJECT is a proper list of even length."
  (let ((length (proper-list-p object))) (and length (zerop (% length 2)))))

(defun list-of-strings-p (object)
  "Return t if OBJECT is a proper list of strings."
  (while (and (consp object) (stringp (car object))) (setq object (cdr object)))
  (null object))

(defun lax-plist-get (plist prop)
  "Return the value of PROP in PLIST, comparing with `equal'."
  (plist-get plist prop #'equal))

(defun lax-plist-put (plist prop val)
  "Give PROP the value VAL in PLIST, comparing with `equal'."
  (plist-put plist prop val #'equal))

(defun assoc-default (key alist &optional test default)
  "Return the cdr of the first element of ALIST whose car matches KEY by TEST, by default `equal'.
An element that is not a cons is matched itself, and gives DEFAULT."
  (catch 'found
    (dolist (element alist)
      (when (funcall (or test #'equal) (if (consp element) (car element) element) key)
        (throw 'found (if (consp element) (cdr element) default))))))

(defun internal--delete-entries (alist test)
  "Remove the conses in ALIST that TEST accepts, and return the result."
  (let* ((head (cons nil alist)) (tail head))
    (while (cdr tail)
      (if (and (consp (cadr tail)) (funcall test (cadr tail))) (setcdr tail (cddr tail)) (setq tail (cdr tail))))
    (cdr head)))

(defun assoc-delete-all (key alist &optional test)
  "Remove the elements of ALIST whose car matches KEY by TEST, by default `equal', and return the result."
  (internal--delete-entries alist (lambda (entry) (funcall (or test #'equal) (car entry) key))))

(defun assq-delete-all (key alist)
  "Remove the elements of ALIST whose car is `eq' to KEY, and return the result."
  (assoc-delete-all key alist #'eq))

(defun rassq-delete-all (value alist)
  "Remove the elements of ALIST whose cdr is `eq' to VALUE, and return the result."
  (internal--delete-entries alist (lambda (entry) (eq (cdr entry) value))))

(defun add-to-list (list-var element &optional append compare-fn)
  "Add ELEMENT to the list in LIST-VAR unless it is there, and return the list.
It goes at the front, or with APPEND at the end. COMPARE-FN replaces `equal'."
  (let ((list (symbol-value list-var)))
    (cond ((if compare-fn
               (catch 'found (dolist (other list) (when (funcall compare-fn element other) (throw 'found t))))
             (member element list))
           list)
          (t (set list-var (if append (append list (list element)) (cons element list)))))))

(defun add-to-ordered-list (list-var element &optional order)
  "Add ELEMENT to the list in LIST-VAR, at the place that the number ORDER gives it among the others."
  (let ((orders (or (get list-var 'list-order) (put list-var 'list-order (make-hash-table :weakness 'key :test 'eq)))))
    (when order (puthash element (and (numberp order) order) orders))
    (add-to-list list-var element nil #'eq)
    (set list-var (sort (symbol-value list-var)
                        (lambda (a b)
                          (let ((a (gethash a orders)) (b (gethash b orders))) (if (and a b) (< a b) a)))))))

(defvar history-length 100 "How many elements a history keeps, or t for all. A `history-length' property overrides it.")
(defvar history-delete-duplicates nil "Non-nil means that adding to a history removes the same element further back.")

(defun add-to-history (history-var newelt &optional maxelt keep-all)
  "Add NEWELT to the front of the history in HISTORY-VAR, keeping at most MAXELT elements.
An empty string or a repeat of the latest element is left out, unless KEEP-ALL."
  (let ((history (symbol-value history-var)) (limit (or maxelt (get history-var 'history-length) history-length)))
    (when (and (listp history) (or keep-all (not (or (equal newelt "") (equal newelt (car history))))))
      (setq history (cons newelt (if history-delete-duplicates (delete newelt history) history)))
      (set history-var (if (integerp limit) (ntake limit history) history)))
    (symbol-value history-var)))

(defun hash-table-keys (hash-table)
  "Return a list of the keys of HASH-TABLE."
  (let (keys) (maphash (lambda (key _) (push key keys)) hash-table) keys))

(defun hash-table-values (hash-table)
  "Return a list of the values of HASH-TABLE."
  (let (values) (maphash (lambda (_ value) (push value values)) hash-table) values))

(defun hash-table-empty-p (hash-table)
  "Return t if HASH-TABLE has no entries."
  (zerop (hash-table-count hash-table)))

(defun obarray-get (ob name)
  "Return the symbol called NAME in the obarray OB, or nil."
  (intern-soft name ob))

(defun obarray-put (ob name)
  "Return the symbol called NAME in the obarray OB, adding it if need be."
  (intern name ob))

(defun obarray-remove (ob name)
  "Remove the symbol called NAME from the obarray OB."
  (unintern name ob))

(defun obarray-map (fn ob)
  "Call FN with each symbol of the obarray OB."
  (mapatoms fn ob))

(defun lsh (value count)
  "Shift VALUE left by COUNT bits; to the right, a negative fixnum is taken as unsigned."
  (when (and (< value 0) (< count 0))
    (when (< value most-negative-fixnum) (signal 'args-out-of-range (list value count)))
    (setq value (logand (ash value -1) most-positive-fixnum) count (1+ count)))
  (ash value count))

(defun log10 (x)
  "Return the logarithm of X to base 10."
  (log x 10))

(defconst degrees-to-radians (/ float-pi 180) "The radians in a degree.")
(defconst radians-to-degrees (/ 180 float-pi) "The degrees in a radian.")

(defmacro degrees-to-radians (x)
  "Convert X from degrees to radians."
  `(* degrees-to-radians ,x))

(defmacro radians-to-degrees (x)
  "Convert X from radians to degrees."
  `(* radians-to-degrees ,x))

(defun car-less-than-car (a b)
  "Return t if the car of A is less than the car of B."
  (< (car a) (car b)))

(defun merge-ordered-lists (lists &optional error-function)
  "Merge LISTS into one that keeps the order of each.
Where they disagree, ERROR-FUNCTION is given what is left of them and returns the head to take next."
  (let (merged)
    (while (setq lists (remq nil lists))
      (let ((candidates lists))
        (while (and candidates (memq t (mapcar (lambda (list) (and (memql (caar candidates) (cdr list)) t)) lists)))
          (pop candidates))
        (let ((next (cond (candidates (caar candidates)) (error-function (funcall error-function lists)) (t (caar lists)))))
          (unless (assoc next lists #'eql) (error "Invalid candidate returned by error-function: %S" next))
          (push next merged)
          (setq lists (mapcar (lambda (list) (if (eql (car list) next) (cdr list) list)) lists)))))
    (nreverse merged)))

(defun integer-or-null-p (object)
  "Return t if OBJECT is an integer or nil."
  (or (null object) (integerp object)))
