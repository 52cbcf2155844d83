;;; map.el --- Functions on alists, property lists, hash tables and arrays  -*- lexical-binding: t -*-

(require 'gv)

(define-error 'map-not-inplace "Cannot modify map in-place")

(defun map--plist-p (map) "Return non-nil if MAP is a property list." (and (consp map) (atom (car map))))
(defun mapp (map) "Return non-nil if MAP is a list, hash table or array." (or (listp map) (hash-table-p map) (arrayp map)))

(defun map-do (function map)
  "Call FUNCTION with each key and value of MAP."
  (cond ((hash-table-p map) (maphash function map))
        ((map--plist-p map) (while map (funcall function (pop map) (pop map))))
        ((listp map) (dolist (pair map) (funcall function (car pair) (cdr pair))))
        (t (dotimes (index (length map)) (funcall function index (aref map index))))))

(defun map-apply (function map)
  "Return a list of what FUNCTION gives for each key and value of MAP."
  (let (results) (map-do (lambda (key value) (push (funcall function key value) results)) map) (nreverse results)))

(defun map-pairs (map) "Return the keys and values of MAP as an alist." (map-apply #'cons map))
(defun map-keys (map) "Return the keys of MAP." (map-apply (lambda (key _) key) map))
(defun map-values (map) "Return the values of MAP." (map-apply (lambda (_ value) value) map))
(defun map-keys-apply (function map) "Return what FUNCTION gives for each key of MAP." (mapcar function (map-keys map)))
(defun map-values-apply (function map) "Return what FUNCTION gives for each value of MAP." (mapcar function (map-values map)))
(defun map-length (map) "Return the number of keys of MAP." (length (map-keys map)))
(defun map-empty-p (map) "Return t if MAP has no keys." (zerop (map-length map)))
(defun map-filter (pred map) "Return an alist of the keys and values of MAP that PRED accepts." (seq-filter (lambda (pair) (funcall pred (car pair) (cdr pair))) (map-pairs map)))
(defun map-remove (pred map) "Return an alist of the keys and values of MAP that PRED refuses." (map-filter (lambda (key value) (not (funcall pred key value))) map))
(defun map-some (pred map) "Return the first non-nil result of PRED on a key and value of MAP." (seq-some (lambda (pair) (funcall pred (car pair) (cdr pair))) (map-pairs map)))
(defun map-every-p (pred map) "Return t if PRED accepts every key and value of MAP." (not (map-some (lambda (key value) (not (funcall pred key value))) map)))

(defun map-elt (map key &optional default testfn)
  "Return the value of KEY in MAP, or DEFAULT. TESTFN compares the keys of a list. This is a place."
  (cond ((hash-table-p map) (gethash key map default))
        ((map--plist-p map) (cadr (or (plist-member map key testfn) (list nil default))))
        ((listp map) (alist-get key map default nil (or testfn #'equal)))
        ((and (natnump key) (< key (length map))) (aref map key))
        (t default)))

(defun map-contains-key (map key &optional testfn)
  "Return non-nil if MAP has KEY. TESTFN compares the keys of a list."
  (let ((missing (list nil))) (not (eq (map-elt map key missing testfn) missing))))

(defun map-nested-elt (map keys &optional default)
  "Return what following KEYS through MAP and the maps in it leads to, or DEFAULT."
  (or (seq-reduce (lambda (map key) (and (mapp map) (map-elt map key))) keys map) default))

(defun map-put! (map key value &optional testfn)
  "Give KEY the VALUE in MAP itself, and return VALUE. Signal `map-not-inplace' if an alist would need a new front."
  (cond ((hash-table-p map) (puthash key value map))
        ((map--plist-p map) (plist-put map key value testfn) value)
        ((listp map) (setcdr (or (assoc key map testfn) (signal 'map-not-inplace (list map))) value))
        (t (aset map key value))))

(defun map-copy (map)
  "Return a copy of MAP."
  (cond ((hash-table-p map) (copy-hash-table map)) ((or (map--plist-p map) (arrayp map)) (copy-sequence map)) (t (copy-alist map))))

(defun map-insert (map key value)
  "Return a new map like MAP in which KEY has VALUE."
  (cond ((map--plist-p map) (cons key (cons value map)))
        ((listp map) (cons (cons key value) map))
        (t (let ((copy (if (and (arrayp map) (>= key (length map))) (vconcat map (make-vector (- key -1 (length map)) nil)) (map-copy map))))
             (map-put! copy key value)
             copy))))

(put 'map-elt 'gv-expander
     (lambda (do place key &optional default testfn)
       (gv-letplace (getter setter) place
         (macroexp-let2* nil (key default testfn)
           (funcall do `(map-elt ,getter ,key ,default ,testfn)
                    (lambda (value)
                      (macroexp-let2 nil new value
                        `(condition-case nil (map-put! ,getter ,key ,new ,testfn)
                           (map-not-inplace ,(funcall setter `(map-insert ,getter ,key ,new)) ,new)))))))))

(defun map-delete (map key)
  "Remove KEY from MAP, and return the result. In an array its value becomes nil."
  (cond ((hash-table-p map) (remhash key map) map)
        ((map--plist-p map) (map-into (assq-delete-all key (map-pairs map)) 'plist))
        ((listp map) (assoc-delete-all key map))
        (t (when (map-contains-key map key) (aset map key nil)) map)))

(defun map-into (map type)
  "Return the keys and values of MAP as a TYPE: `list', `alist', `plist', `hash-table' or (hash-table OPTIONS...)."
  (cond ((memq type '(list alist)) (map-pairs map))
        ((eq type 'plist) (apply #'nconc (map-apply #'list map)))
        ((eq (car (ensure-list type)) 'hash-table)
         (let ((table (apply #'make-hash-table (or (cdr-safe type) '(:test equal)))))
           (map-do (lambda (key value) (puthash key value table)) map)
           table))
        (t (signal 'cl-no-applicable-method (list 'map-into map type)))))

(defun map-merge-with (type function &rest maps)
  "Return a map of TYPE with the keys of MAPS. FUNCTION combines the values of a key that is in several."
  (let (pairs)
    (dolist (pair (mapcan #'map-pairs maps) (map-into (nreverse pairs) type))
      (let ((earlier (assoc (car pair) pairs (if (eq type 'plist) #'eq #'equal))))
        (if earlier (setcdr earlier (funcall function (cdr earlier) (cdr pair))) (push pair pairs))))))

(defun map-merge (type &rest maps)
  "Return a map of TYPE with the keys of MAPS, each with its last value."
  (apply #'map-merge-with type (lambda (_ value) value) maps))

(put 'map 'pcase-macroexpander
     (lambda (&rest keys)
       `(and (pred mapp)
             ,@(mapcar (lambda (key)
                         (cond ((consp key) `(app (map-elt _ ,(car key) ,(nth 2 key)) ,(cadr key)))
                               (t `(app (map-elt _ ',key) ,(intern (string-remove-prefix ":" (symbol-name key)))))))
                       keys))))

(defmacro map-let (keys map &rest body)
  "Bind variables to values in MAP, and evaluate BODY. Each of KEYS is a symbol, or (KEY VAR [DEFAULT])."
  (declare (indent 2))
  `(pcase-let* (((map ,@keys) ,map)) ,@body))

(defmacro map-put (map key value &optional testfn)
  "Give KEY the VALUE in the place MAP, comparing keys with TESTFN."
  `(setf (map-elt ,map ,key nil ,testfn) ,value))

(provide 'map)
