;;; cl-lists.el --- Common Lisp's lists, sets and trees  -*- lexical-binding: t -*-

(require 'cl-seq)

(let ((index -1))
  (dolist (name '(cl-first cl-second cl-third cl-fourth cl-fifth cl-sixth cl-seventh cl-eighth cl-ninth cl-tenth))
    (let ((index (setq index (1+ index))))
      (defalias name (lambda (list) (nth index list)) (format "Return element %d of LIST, counting from zero." index))
      (put name 'gv-expander (lambda (do list) (gv-get (list 'nth index list) do))))))

(dolist (name '(caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
                      cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))
  (defalias (intern (concat "cl-" (symbol-name name))) name))

(defalias 'cl-rest #'cdr)
(defalias 'cl-copy-list #'copy-sequence)
(defalias 'cl-copy-seq #'copy-sequence)
(defalias 'cl-list-length #'proper-list-p)

(defun cl-endp (x) "Return t if the list X is empty." (if (listp x) (null x) (signal 'wrong-type-argument (list 'list x 'x))))
(defun cl-acons (key value alist) "Return ALIST with KEY and VALUE in front." (cons (cons key value) alist))
(defun cl-revappend (x y) "Return the reverse of the list X, followed by Y." (nconc (reverse x) y))
(defun cl-nreconc (x y) "Like `cl-revappend' on X and Y, reusing X." (nconc (nreverse x) y))
(defun cl-pairlis (keys values &optional alist) "Return ALIST with KEYS and VALUES in front." (nconc (cl-mapcar #'cons keys values) alist))

(defun cl-list* (arg &rest rest)
  "Like `list' of ARG and REST, but the last argument is the tail."
  (if rest (cons arg (apply #'cl-list* rest)) arg))

(defun cl-ldiff (list sublist)
  "Return a copy of LIST up to its tail SUBLIST."
  (let (front)
    (while (and (consp list) (not (eq list sublist))) (push (pop list) front))
    (nreverse front)))

(defun cl-tailp (sublist list)
  "Return t if SUBLIST is a tail of LIST."
  (while (and (consp list) (not (eq sublist list))) (pop list))
  (eql sublist list))

(defun cl-maplist (function &rest lists)
  "Return what FUNCTION gives for LISTS, then for their cdrs, and so on."
  (let (results)
    (while (not (memq nil lists))
      (push (apply function lists) results)
      (setq lists (mapcar #'cdr lists)))
    (nreverse results)))

(defun cl-mapl (function list &rest lists) "Like `cl-maplist' of FUNCTION on LIST and LISTS, but return LIST." (apply #'cl-maplist function list lists) list)
(defun cl-mapcon (function &rest lists) "Join what `cl-maplist' gives for FUNCTION and LISTS." (apply #'nconc (apply #'cl-maplist function lists)))

(defun cl-getf (plist tag &optional def)
  "Return the value of TAG in PLIST, or DEF. This is a place."
  (let ((found (plist-member plist tag))) (if found (cadr found) def)))

(defun cl-get (sym tag &optional def)
  "Return the TAG property of SYM, or DEF. This is a place."
  (cl-getf (symbol-plist sym) tag def))

(put 'cl-get 'gv-expander (lambda (do sym tag &optional def) (gv-get `(cl-getf (symbol-plist ,sym) ,tag ,def) do)))
(put 'cl-getf 'gv-expander
     (lambda (do place tag &optional def)
       (macroexp-let2* nil (tag def)
         (gv-letplace (getter setter) place
           (funcall do `(cl-getf ,getter ,tag ,def)
                    (lambda (value)
                      (macroexp-let2 nil new value
                        `(progn ,(funcall setter `(if (plist-member ,getter ,tag) (plist-put ,getter ,tag ,new) (cl-list* ,tag ,new ,getter)))
                                ,new))))))))

(defmacro cl-remf (place tag)
  "Remove TAG from the property list in PLACE, and return t if it was there."
  (gv-letplace (getter setter) place
    (macroexp-let2 nil found `(plist-member ,getter ,tag)
      `(when ,found ,(funcall setter `(nconc (cl-ldiff ,getter ,found) (cddr ,found))) t))))

(defun cl-remprop (sym tag)
  "Remove the TAG property of SYM, and return t if it had one."
  (cl-remf (symbol-plist sym) tag))

;;;###autoload
(defun cl-member (item list &rest keys)
  "Return the first tail of LIST whose car matches ITEM. KEYS may give `:test', `:test-not' and `:key'."
  (if (null keys)
      (memql item list)
    (let ((matches (cl--matcher item keys)))
      (while (and list (not (funcall matches (car list)))) (setq list (cdr list)))
      list)))

(defun cl--find-entry (part item alist keys)
  "Return the first cons in ALIST whose PART matches ITEM as KEYS say."
  (let ((matches (cl--matcher item keys)))
    (while (and alist (not (and (consp (car alist)) (funcall matches (funcall part (car alist)))))) (setq alist (cdr alist)))
    (car alist)))

(defun cl-assoc (item alist &rest keys) "Return the first cons in ALIST whose car matches ITEM as KEYS say." (cl--find-entry #'car item alist keys))
(defun cl-rassoc (item alist &rest keys) "Return the first cons in ALIST whose cdr matches ITEM as KEYS say." (cl--find-entry #'cdr item alist keys))

(defun cl--key-member (element list keys)
  "Like `cl-member' in LIST with KEYS, but `:key' applies to ELEMENT too."
  (apply #'cl-member (funcall (or (plist-get keys :key) #'identity) element) list keys))

;;;###autoload
(defun cl-adjoin (item list &rest keys)
  "Return LIST with ITEM in front, unless it is there as KEYS say."
  (if (cl--key-member item list keys) list (cons item list)))

(defun cl-union (list1 list2 &rest keys)
  "Return the elements that are in LIST1 or LIST2, compared as KEYS say."
  (when (length< list1 (length list2)) (setq list1 (prog1 list2 (setq list2 list1))))
  (dolist (element list2 list1) (setq list1 (apply #'cl-adjoin element list1 keys))))

(defun cl-intersection (list1 list2 &rest keys)
  "Return the elements that are in both LIST1 and LIST2, compared as KEYS say."
  (if (equal list1 list2)
      list1
    (when (length< list1 (length list2)) (setq list1 (prog1 list2 (setq list2 list1))))
    (nreverse (cl-remove-if-not (lambda (element) (cl--key-member element list1 keys)) list2))))

(defun cl-set-difference (list1 list2 &rest keys)
  "Return the elements of LIST1 that are not in LIST2, compared as KEYS say."
  (cl-remove-if (lambda (element) (cl--key-member element list2 keys)) list1))

(defun cl-set-exclusive-or (list1 list2 &rest keys)
  "Return the elements that are in just one of LIST1 and LIST2, compared as KEYS say."
  (append (apply #'cl-set-difference list1 list2 keys) (apply #'cl-set-difference list2 list1 keys)))

(defun cl-subsetp (list1 list2 &rest keys)
  "Return t if every element of LIST1 is in LIST2, compared as KEYS say."
  (null (apply #'cl-set-difference list1 list2 keys)))

(defun cl-sublis (alist tree &rest keys)
  "Return a copy of TREE with each part that matches a key of ALIST, as KEYS say, replaced by its value."
  (let ((entry (cl-find-if (lambda (entry) (funcall (cl--matcher (car entry) keys) tree)) alist)))
    (cond (entry (cdr entry))
          ((consp tree) (cons (apply #'cl-sublis alist (car tree) keys) (apply #'cl-sublis alist (cdr tree) keys)))
          (t tree))))

(defun cl-subst (new old tree &rest keys)
  "Return a copy of TREE with NEW for each part that matches OLD as KEYS say."
  (apply #'cl-sublis (list (cons old new)) tree keys))

(defun cl-tree-equal (x y &rest keys)
  "Return t if the trees X and Y have the same shape, and leaves that match as KEYS say."
  (while (and (consp x) (consp y) (apply #'cl-tree-equal (car x) (car y) keys)) (setq x (cdr x) y (cdr y)))
  (and (atom x) (atom y) (cl--key-member x (list y) keys) t))

(mapc (lambda (name) (cl--define-conditional-forms name 0)) '(cl-member cl-assoc cl-rassoc))
(cl--define-conditional-forms 'cl-subst 1)

(dolist (name '(union intersection set-difference set-exclusive-or sublis subst subst-if subst-if-not))
  (defalias (intern (format "cl-n%s" name)) (intern (format "cl-%s" name))))

(provide 'cl-lists)
