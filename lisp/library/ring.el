;;; ring.el --- Rings: a fixed number of the latest things  -*- lexical-binding: t -*-

;; A ring is (OLDEST-INDEX LENGTH . VECTOR).

;;;###autoload
(defun make-ring (size) "Return an empty ring with room for SIZE elements." (cons 0 (cons 0 (make-vector size nil))))
;;;###autoload
(defun ring-p (x) "Return t if X is a ring." (and (integerp (car-safe x)) (integerp (car-safe (cdr x))) (vectorp (cddr x))))
(defun ring-length (ring) "Return the number of elements in RING." (cadr ring))
(defun ring-size (ring) "Return the number of elements that RING has room for." (length (cddr ring)))
(defun ring-empty-p (ring) "Return t if RING has no elements." (zerop (cadr ring)))
(defun ring-copy (ring) "Return a copy of RING." (cons (car ring) (cons (cadr ring) (copy-sequence (cddr ring)))))
(defun ring-plus1 (index veclen) "Return the index after INDEX among VECLEN." (mod (1+ index) veclen))
(defun ring-minus1 (index veclen) "Return the index before INDEX among VECLEN." (mod (1- index) veclen))

(defun ring-ref (ring index)
  "Return the element of RING at INDEX, the newest being at 0; the index wraps around."
  (when (ring-empty-p ring) (error "Accessing an empty ring"))
  (aref (cddr ring) (mod (+ (car ring) (- (cadr ring) 1 (mod index (cadr ring)))) (ring-size ring))))

(defun ring-elements (ring)
  "Return a list of the elements of RING, the newest first."
  (mapcar (lambda (index) (ring-ref ring index)) (number-sequence 0 (1- (cadr ring)))))

(defun ring--refill (ring elements size)
  "Make RING hold the first SIZE of ELEMENTS, the newest first, and have room for no more."
  (let ((kept (nreverse (take size elements))))
    (setcar ring 0)
    (setcdr ring (cons (length kept) (vconcat kept (make-vector (- size (length kept)) nil))))))

;;;###autoload
(defun ring-insert (ring item)
  "Add ITEM to RING as its newest element, dropping the oldest if it is full. Return ITEM."
  (prog1 (aset (cddr ring) (mod (+ (car ring) (cadr ring)) (ring-size ring)) item)
    (if (= (cadr ring) (ring-size ring)) (setcar ring (ring-plus1 (car ring) (ring-size ring))) (setcar (cdr ring) (1+ (cadr ring))))))

(defun ring-insert-at-beginning (ring item)
  "Add ITEM to RING as its oldest element, dropping the newest if it is full."
  (ring--refill ring (last (append (ring-elements ring) (list item)) (ring-size ring)) (ring-size ring)))

(defun ring-remove (ring &optional index)
  "Remove the element of RING at INDEX, by default the oldest, and return it."
  (when (ring-empty-p ring) (error "Ring empty"))
  (let ((index (mod (or index -1) (cadr ring))) (elements (ring-elements ring)))
    (ring--refill ring (append (take index elements) (nthcdr (1+ index) elements)) (ring-size ring))
    (nth index elements)))

(defun ring-resize (ring size) "Give RING room for SIZE elements, keeping the newest." (ring--refill ring (ring-elements ring) size))
(defun ring-extend (ring x) "Give RING room for X more elements." (when (> x 0) (ring-resize ring (+ (ring-size ring) x))))
(defun ring-member (ring item) "Return the index of ITEM in RING, or nil." (seq-position (ring-elements ring) item))

(defun ring--neighbour (ring item step)
  "Return the element of RING that is STEP places from ITEM."
  (ring-ref ring (+ step (or (ring-member ring item) (error "Item is not in the ring: `%s'" item)))))

(defun ring-next (ring item) "Return the element of RING that is next older than ITEM." (ring--neighbour ring item 1))
(defun ring-previous (ring item) "Return the element of RING that is next newer than ITEM." (ring--neighbour ring item -1))

(defun ring-insert+extend (ring item &optional grow-p)
  "Add ITEM to RING; with GROW-P, make room for it if RING is full."
  (when (and grow-p (= (cadr ring) (ring-size ring))) (ring-extend ring 1))
  (ring-insert ring item))

(defun ring-remove+insert+extend (ring item &optional grow-p)
  "Like `ring-insert+extend' of ITEM with GROW-P, but first remove it from RING."
  (ring--refill ring (delete item (ring-elements ring)) (ring-size ring))
  (ring-insert+extend ring item grow-p))

(defun ring-convert-sequence-to-ring (seq)
  "Return a ring of the elements of SEQ, the first being the newest."
  (if (ring-p seq) seq (let ((ring (make-ring 0))) (ring--refill ring (delete-consecutive-dups (append seq nil)) (length seq)) ring)))

(defun ring-index (index head ringlen veclen)
  "Return where element INDEX is in the VECLEN places of a ring that has RINGLEN elements, the oldest at HEAD."
  (mod (+ head (- ringlen 1 (mod index ringlen))) veclen))

(provide 'ring)
