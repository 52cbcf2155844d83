;;; timers.el --- Calling functions later  -*- lexical-binding: t -*-

(defun timer-until (timer time)
  "Return the seconds by which TIME is later than the time of TIMER."
  (- (float-time time) (float-time (timer--time timer))))

(defun timer-next-integral-multiple-of-time (time secs)
  "Return the first time after TIME that is a whole multiple of SECS since the epoch."
  (time-convert (* secs (1+ (floor (float-time time) secs))) t))

(provide 'timer)

;; A timer is #s(timer TIME REPEAT FUNCTION ARGS IDLE TRIGGERED), with TIME in seconds: since the epoch, or of idleness.

(defun timer-create ()
  "Return a timer that is not set."
  (record 'timer nil nil nil nil nil nil))

(defun timerp (object)
  "Return t if OBJECT is a timer."
  (eq (type-of object) 'timer))

(defun timer--time (timer) "Return when TIMER is due." (aref timer 1))
(defun timer--repeat-delay (timer) "Return the seconds between the calls of TIMER, or nil." (aref timer 2))
(defun timer--function (timer) "Return the function of TIMER." (aref timer 3))
(defun timer--args (timer) "Return the arguments for the function of TIMER." (aref timer 4))
(defun timer--idle-delay (timer) "Return non-nil if TIMER counts idle time." (aref timer 5))
(defun timer--triggered (timer) "Return non-nil if TIMER has run since it was last set." (aref timer 6))

(defun timer-set-time (timer time &optional delta)
  "Make TIMER due at TIME, and every DELTA seconds after if that is positive. Return TIMER."
  (aset timer 1 (float-time time))
  (aset timer 2 (and (numberp delta) (> delta 0) delta))
  timer)

(defun timer-set-idle-time (timer secs &optional repeat)
  "Make TIMER due after SECS seconds of idleness; with REPEAT, each time. Return TIMER."
  (aset (timer-set-time timer secs) 2 repeat)
  timer)

(defun timer-set-function (timer function &optional args)
  "Make TIMER call FUNCTION with ARGS, and return TIMER."
  (aset timer 3 function)
  (aset timer 4 args)
  timer)

(defun timer-relative-time (time secs &optional usecs)
  "Return TIME moved on by SECS seconds and USECS microseconds."
  (time-add time (+ secs (/ (or usecs 0) 1e6))))

(defun timer-inc-time (timer secs &optional usecs)
  "Make TIMER due SECS seconds and USECS microseconds later."
  (aset timer 1 (+ (timer--time timer) secs (/ (or usecs 0) 1e6))))

(defun internal--activate-timer (timer list triggered)
  "Put TIMER in the variable LIST, in order, marked as TRIGGERED or not."
  (unless (and (timerp timer) (timer--time timer) (timer--function timer)) (error "Invalid or uninitialized timer"))
  (aset timer 5 (and (eq list 'timer-idle-list) 'idle))
  (aset timer 6 triggered)
  (set list (sort (append (remq timer (symbol-value list)) (list timer)) :key #'timer--time))
  nil)

(defun timer-activate (timer &optional triggered-p _reuse-cell)
  "Start TIMER, unless TRIGGERED-P says that it is running now."
  (internal--activate-timer timer 'timer-list triggered-p))

(defun timer-activate-when-idle (timer &optional dont-wait _reuse-cell)
  "Start the idle TIMER. Unless DONT-WAIT, idleness that has already begun does not count."
  (internal--activate-timer timer 'timer-idle-list (and (not dont-wait) (current-idle-time) t)))

(defun cancel-timer (timer)
  "Stop TIMER."
  (unless (timerp timer) (signal 'wrong-type-argument (list 'timerp timer)))
  (setq timer-list (remq timer timer-list) timer-idle-list (remq timer timer-idle-list))
  nil)

(defun cancel-function-timers (function)
  "Stop all the timers that call FUNCTION."
  (dolist (timer (append timer-list timer-idle-list))
    (when (eq (timer--function timer) function) (cancel-timer timer))))

(defun timer-duration (string)
  "Return the seconds in STRING, such as \"2 min 30 sec\", or nil if it is not such a phrase."
  (let ((units '(("microsec" . 1e-6) ("millisec" . 1e-3) ("sec" . 1) ("min" . 60) ("hour" . 3600) ("day" . 86400)
                 ("week" . 604800) ("fortnight" . 1209600) ("month" . 2592000) ("year" . 31557600)))
        (start 0) (total 0))
    (save-match-data
      (while (and total (eq start (string-match " *\\([0-9.]+\\)? *\\([a-z]+\\) *" string start)))
        (let ((unit (assoc-default (match-string 2 string) units #'string-prefix-p)))
          (setq total (and unit (+ total (* unit (string-to-number (or (match-string 1 string) "1"))))) start (match-end 0)))))
    (cond ((and (> start 0) (= start (length string))) total)
          ((string-match-p "\\`[0-9.]+\\'" string) (string-to-number string)))))

(defun run-at-time (time repeat function &rest args)
  "Call FUNCTION with ARGS at TIME, and every REPEAT seconds after unless that is nil. Return the timer.
TIME is seconds from now, a phrase for `timer-duration', a time of day such as \"17:30\", a time value, nil for now,
or t for the next multiple of REPEAT."
  (unless (or (null repeat) (and (numberp repeat) (>= repeat 0))) (error "Invalid repetition interval"))
  (let* ((now (float-time))
         (due (cond ((null time) now)
                    ((eq time t) (* repeat (1+ (floor now repeat))))
                    ((numberp time) (+ now time))
                    ((not (stringp time)) time)
                    ((timer-duration time) (+ now (timer-duration time)))
                    ((string-match-p "\\`[0-9]+:[0-9]+" time) (encode-time (append (take 3 (parse-time-string time)) (nthcdr 3 (decode-time)))))
                    (t (error "Invalid time format"))))
         (timer (timer-set-function (timer-set-time (timer-create) due repeat) function args)))
    (timer-activate timer)
    timer))

(defalias 'run-with-timer #'run-at-time)

(defun run-with-idle-timer (secs repeat function &rest args)
  "Call FUNCTION with ARGS after SECS seconds without input; with REPEAT, each time that happens. Return the timer."
  (let ((timer (timer-set-function (timer-set-idle-time (timer-create) secs repeat) function args)))
    (timer-activate-when-idle timer t)
    timer))

(defun timer-event-handler (timer)
  "Run TIMER, and set it again if it repeats. An error in it is only reported."
  (cond ((not (timer--repeat-delay timer)) (cancel-timer timer))
        ((not (timer--idle-delay timer))
         (aset timer 1 (max (float-time) (+ (timer--time timer) (timer--repeat-delay timer))))
         (timer-activate timer)))
  (aset timer 6 t)
  (unwind-protect
      (condition-case-unless-debug err
          (let ((inhibit-quit t) deactivate-mark)
            (save-current-buffer (save-match-data (apply (timer--function timer) (timer--args timer)))))
        (error (message "Error running timer `%s': %S" (timer--function timer) err)))
    (when (memq timer timer-list) (aset timer 6 nil))))

(defun internal--run-timers (idle)
  "Run the timers that are due after IDLE seconds without input, which may be nil.
Return the seconds until the next one is, or nil."
  (let ((wait (lambda (timer)
                (and (not (timer--triggered timer)) (memq timer (if (timer--idle-delay timer) timer-idle-list timer-list))
                     (- (timer--time timer) (if (timer--idle-delay timer) idle (float-time))))))
        (timers (lambda () (append timer-list (and idle timer-idle-list)))))
    (dolist (timer (funcall timers))
      (when (<= (or (funcall wait timer) 1) 0) (timer-event-handler timer)))
    (car (sort (delq nil (mapcar wait (funcall timers)))))))

(defun internal--reset-idle-timers ()
  "Let the idle timers run again, now that there has been input."
  (dolist (timer timer-idle-list) (aset timer 6 nil)))

(defmacro with-timeout (list &rest body)
  "Evaluate BODY, but give up while it waits if time runs out. LIST is (SECONDS FORMS...), for the value then."
  (declare (indent 1))
  (let ((tag (make-symbol "tag")) (timer (make-symbol "timer")) (result (make-symbol "result")))
    `(let* ((,tag (list 'timeout))
            (,result (catch ,tag
                       (let ((,timer (run-with-timer ,(car list) nil #'throw ,tag ,tag)))
                         (unwind-protect (progn ,@body) (cancel-timer ,timer))))))
       (if (eq ,result ,tag) (progn ,@(cdr list)) ,result))))
