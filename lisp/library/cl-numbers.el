;;; cl-numbers.el --- Common Lisp's functions on numbers  -*- lexical-binding: t -*-

(defconst cl-most-positive-float 1.7976931348623157e308 "The largest finite float.")
(defconst cl-most-negative-float -1.7976931348623157e308 "The smallest finite float.")
(defconst cl-float-epsilon 2.220446049250313e-16 "The gap between 1.0 and the next float.")

(defun cl-plusp (number) "Return t if NUMBER is positive." (> number 0))
(defun cl-minusp (number) "Return t if NUMBER is negative." (< number 0))
(defun cl-oddp (integer) "Return t if INTEGER is odd." (eq (logand integer 1) 1))
(defun cl-evenp (integer) "Return t if INTEGER is even." (eq (logand integer 1) 0))
(defun cl-signum (x) "Return 1, 0 or -1 as X is positive, zero or negative." (cond ((> x 0) 1) ((< x 0) -1) (t 0)))

(defun cl--divide (rounding x y)
  "Return a list of X over Y, which may be nil for 1, by ROUNDING, and the remainder."
  (let ((quotient (funcall rounding x y))) (list quotient (- x (* quotient (or y 1))))))

(defun cl-floor (x &optional y) "Return X over Y rounded down, and the remainder." (cl--divide #'floor x y))
(defun cl-ceiling (x &optional y) "Return X over Y rounded up, and the remainder." (cl--divide #'ceiling x y))
(defun cl-truncate (x &optional y) "Return X over Y rounded towards zero, and the remainder." (cl--divide #'truncate x y))
(defun cl-round (x &optional y) "Return X over Y rounded to the nearest, and the remainder." (cl--divide #'round x y))
(defun cl-mod (x y) "Return the remainder of X over Y, with the sign of Y." (cadr (cl-floor x y)))
(defun cl-rem (x y) "Return the remainder of X over Y, with the sign of X." (cadr (cl-truncate x y)))

(defun cl-gcd (&rest args)
  "Return the greatest common divisor of ARGS."
  (let ((a 0))
    (dolist (b args (abs a))
      (while (/= b 0) (setq b (% a (setq a b)))))))

(defun cl-lcm (&rest args)
  "Return the least common multiple of ARGS."
  (let ((a 1))
    (dolist (b args (abs a))
      (setq a (if (zerop b) 0 (* (/ a (cl-gcd a b)) b))))))

(defun cl-isqrt (x)
  "Return the greatest integer whose square is at most X."
  (unless (natnump x) (signal 'arith-error nil))
  (let ((root x) (next (/ (1+ x) 2)))
    (while (< next root) (setq root next next (/ (+ next (/ x next)) 2)))
    root))

(defun cl-random-state-p (object)
  "Return t if OBJECT is a state for `cl-random'."
  (and (recordp object) (eq (type-of object) 'cl--random-state)))

(defvar cl--random-state (record 'cl--random-state (random (ash 1 64)))
  "The state that `cl-random' uses when it is given none.")

(defun cl-make-random-state (&optional state)
  "Return a copy of the random STATE, by default the shared one. An integer is a seed, and t asks for a fresh one."
  (cond ((integerp state) (record 'cl--random-state state))
        ((eq state t) (record 'cl--random-state (random (ash 1 64))))
        (t (copy-sequence (or state cl--random-state)))))

(defun cl--random-bits (state)
  "Advance STATE, a linear congruential generator, and return its 32 best bits."
  (ash (aset state 1 (mod (+ (* (aref state 1) 6364136223846793005) 1442695040888963407) (ash 1 64))) -32))

(defun cl-random (lim &optional state)
  "Return a random number from 0 below LIM, of the same type. It is the next that STATE gives."
  (let ((state (or state cl--random-state)) (number 0) (range 1))
    (while (< range (ash (if (floatp lim) 1 lim) 32))
      (setq number (+ (ash number 32) (cl--random-bits state)) range (ash range 32)))
    (if (floatp lim) (* lim (/ (float number) range)) (mod number lim))))

(defun cl-digit-char-p (char &optional radix)
  "Return the value of the digit CHAR in RADIX, by default 10, or nil if it is not one."
  (unless (<= 2 (or radix 10) 36) (signal 'args-out-of-range (list 'radix radix '(2 36))))
  (let ((value (string-search (string (downcase char)) "0123456789abcdefghijklmnopqrstuvwxyz")))
    (and value (< value (or radix 10)) value)))

(defun cl-parse-integer (string &rest keys)
  "Return the integer in STRING. KEYS may give `:start', `:end', `:radix' and `:junk-allowed'."
  (let* ((chars (append (string-trim (substring string (plist-get keys :start) (plist-get keys :end))) nil))
         (radix (or (plist-get keys :radix) 10))
         (sign (if (eq (and (memq (car chars) '(?+ ?-)) (pop chars)) ?-) -1 1))
         value)
    (while (and chars (cl-digit-char-p (car chars) radix))
      (setq value (+ (* (or value 0) radix) (cl-digit-char-p (pop chars) radix))))
    (if (or (plist-get keys :junk-allowed) (and value (null chars)))
        (and value (* sign value))
      (error "Not an integer string: `%s'" string))))

(defconst cl-most-positive-float 1.7976931348623157e+308 "The largest float.")
(defconst cl-most-negative-float -1.7976931348623157e+308 "The negative float of the largest size.")
(defconst cl-least-positive-float 5e-324 "The smallest float above zero.")
(defconst cl-least-negative-float -5e-324 "The largest float below zero.")
(defconst cl-least-positive-normalized-float 2.2250738585072014e-308 "The smallest positive float of full precision.")
(defconst cl-least-negative-normalized-float -2.2250738585072014e-308 "The largest negative float of full precision.")
(defconst cl-float-epsilon 2.220446049250313e-16 "The step from 1.0 to the next float.")
(defconst cl-float-negative-epsilon 1.1102230246251565e-16 "The step from 1.0 to the float before.")
(defalias 'cl-float-limits #'ignore "Do nothing: the constants such as `cl-float-epsilon' are always set.")
(defalias 'cl-floatp-safe #'floatp)

(provide 'cl-numbers)
