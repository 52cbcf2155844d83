;;; progress.el --- Reporting how far a long job has come  -*- lexical-binding: t -*-

;; A reporter is (NEXT-VALUE . [NEXT-TIME MIN MAX MESSAGE MIN-CHANGE MIN-TIME SUFFIX]). Without a MAX it shows a
;; spinner, and NEXT-VALUE counts its turns.

(defun make-progress-reporter (message &optional min-value max-value current-value min-change min-time)
  "Show MESSAGE, and return a reporter for a job that goes from MIN-VALUE to MAX-VALUE and is at CURRENT-VALUE.
It reports again after MIN-CHANGE percent and MIN-TIME seconds. Without the two bounds it shows a spinner."
  (let* ((text (if (string-match-p "[[:alnum:]]\\'" message) (concat message "...") message))
         (reporter (cons (or min-value 0)
                         (vector 0 min-value max-value text (max 1 (min (or min-change 1) 50)) (or min-time 0.2) nil))))
    (progress-reporter-force-update reporter (or current-value min-value))
    reporter))

(defalias 'progress-reporter-make #'make-progress-reporter)

(defun progress-reporter-update (reporter &optional value suffix)
  "Tell REPORTER that its job is at VALUE. It shows that, and SUFFIX, if enough has changed."
  (when (and (or (not (numberp value)) (not (aref (cdr reporter) 2)) (>= value (car reporter)))
             (>= (float-time) (aref (cdr reporter) 0)))
    (progress-reporter-force-update reporter value nil suffix)))

(defun progress-reporter-force-update (reporter &optional value new-message suffix)
  "Make REPORTER show now that its job is at VALUE, with NEW-MESSAGE and SUFFIX if they are given."
  (let* ((state (cdr reporter)) (low (aref state 1)) (high (aref state 2)))
    (when new-message (aset state 3 new-message))
    (when (or suffix (stringp value)) (aset state 6 (or suffix value)))
    (aset state 0 (+ (float-time) (aref state 5)))
    (if (and low high)
        (let* ((step (/ (- high low) 100.0)) (percent (if (zerop step) 0 (truncate (/ (- (or value low) low) step)))))
          (setcar reporter (min high (+ low (* step (+ percent (aref state 4))))))
          (message "%s%s%s" (aref state 3) (if (> percent 0) (format "%d%% " percent) " ") (or (aref state 6) "")))
      (message "%s %c %s" (aref state 3) (aref "-\\|/" (setcar reporter (mod (1+ (car reporter)) 4))) (or (aref state 6) "")))))

(defun progress-reporter-done (reporter)
  "Say that the job of REPORTER is done."
  (message "%sdone" (aref (cdr reporter) 3)))

(defun internal--progress-reporter (reporter-or-message steps)
  "Return REPORTER-OR-MESSAGE if it is a reporter, or else a new one for a job of STEPS."
  (if (stringp reporter-or-message) (make-progress-reporter reporter-or-message 0 steps) reporter-or-message))

(defmacro dotimes-with-progress-reporter (spec reporter-or-message &rest body)
  "Like `dotimes' with SPEC and BODY, but report progress with REPORTER-OR-MESSAGE."
  (declare (indent 2))
  (let ((steps (make-symbol "steps")) (reporter (make-symbol "reporter")))
    `(let* ((,steps ,(cadr spec)) (,reporter (internal--progress-reporter ,reporter-or-message ,steps)))
       (dotimes (,(car spec) ,steps) ,@body (progress-reporter-update ,reporter (1+ ,(car spec))))
       (progress-reporter-done ,reporter)
       (or ,@(cddr spec) nil))))

(defmacro dolist-with-progress-reporter (spec reporter-or-message &rest body)
  "Like `dolist' with SPEC and BODY, but report progress with REPORTER-OR-MESSAGE."
  (declare (indent 2))
  (let ((rest (make-symbol "rest")))
    `(let ((,rest ,(cadr spec)))
       (dotimes-with-progress-reporter (,(make-symbol "step") (length ,rest) ,@(cddr spec)) ,reporter-or-message
         (let ((,(car spec) (pop ,rest))) ,@body)))))
