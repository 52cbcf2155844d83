;;; change-groups.el --- Treating several changes as one  -*- lexical-binding: t -*-

(defun prepare-change-group (&optional buffer)
  "Return a handle for the state of BUFFER's text. Handles can be joined with `nconc'."
  (with-current-buffer (or buffer (current-buffer))
    ;; An insertion would otherwise be merged into the entry that the handle ends at.
    (when (numberp (car-safe (car-safe buffer-undo-list)))
      (push (list 'apply #'ignore) buffer-undo-list))
    (list (cons (current-buffer) buffer-undo-list))))

(defun activate-change-group (handle)
  "Start recording the changes of the buffers in HANDLE."
  (dolist (entry handle)
    (with-current-buffer (car entry)
      (when (eq buffer-undo-list t) (setq buffer-undo-list nil)))))

(defun accept-change-group (handle)
  "Keep the changes made since HANDLE was activated."
  (dolist (entry handle)
    (when (and (eq (cdr entry) t) (buffer-live-p (car entry)))
      (with-current-buffer (car entry) (setq buffer-undo-list t)))))

(defun internal--changes-since (old)
  "Return the undo entries that are newer than the tail OLD of `buffer-undo-list', without boundaries."
  (let ((tail buffer-undo-list) entries)
    (while (and (consp tail) (not (eq tail old)))
      (push (pop tail) entries))
    (when (and (consp old) (not (eq tail old))) (error "Undoing to some unrelated state"))
    (nreverse (delq nil entries))))

(defun cancel-change-group (handle)
  "Undo the changes made since HANDLE was activated."
  (dolist (entry handle)
    (when (buffer-live-p (car entry))
      (with-current-buffer (car entry)
        (save-excursion (without-restriction (primitive-undo 1 (internal--changes-since (cdr entry)))))
        (setq buffer-undo-list (cdr entry))))))

(defun undo-amalgamate-change-group (handle)
  "Make the changes since HANDLE was activated one step for `undo'."
  (dolist (entry handle)
    (with-current-buffer (car entry)
      (when (consp buffer-undo-list)
        (setq buffer-undo-list (nconc (internal--changes-since (cdr entry)) (and (consp (cdr entry)) (cdr entry))))))))

(defmacro atomic-change-group (&rest body)
  "Evaluate BODY; if it exits non-locally, undo its changes to the current buffer."
  (declare (indent 0))
  (let ((handle (make-symbol "handle")) (done (make-symbol "done")))
    `(let ((,handle (prepare-change-group)) (undo-limit most-positive-fixnum) ,done)
       (unwind-protect (progn (activate-change-group ,handle) (prog1 (progn ,@body) (setq ,done t)))
         (if ,done (accept-change-group ,handle) (cancel-change-group ,handle))))))

(defmacro with-undo-amalgamate (&rest body)
  "Evaluate BODY, making its changes to the current buffer one step for `undo'."
  (declare (indent 0))
  (let ((handle (make-symbol "handle")))
    `(let ((,handle (prepare-change-group)) (undo-limit most-positive-fixnum))
       (unwind-protect (progn (activate-change-group ,handle) ,@body)
         (undo-amalgamate-change-group ,handle)
         (accept-change-group ,handle)))))

(defun combine-change-calls-1 (beg end body)
  "Call BODY, which changes only the text from BEG to END, running the change hooks once for all of it."
  (let ((end-marker (copy-marker end t)) (beg (+ beg 0)) (end (+ end 0)))
    (unless inhibit-modification-hooks (run-hook-with-args 'before-change-functions beg end))
    (prog1 (let (before-change-functions after-change-functions) (with-undo-amalgamate (funcall body)))
      (unless inhibit-modification-hooks
        (run-hook-with-args 'after-change-functions beg (marker-position end-marker) (- end beg))))))

(defmacro combine-change-calls (beg end &rest body)
  "Evaluate BODY, which changes only the text from BEG to END, running the change hooks once for all of it."
  (declare (indent 2))
  `(combine-change-calls-1 ,beg ,end (lambda () ,@body)))

(defun internal--combine-after-change-calls (body)
  "Call BODY, and then `after-change-functions' once for all its changes."
  (if before-change-functions
      (funcall body)
    (let ((size (buffer-size)) before after)
      (unwind-protect
          (let ((after-change-functions
                 (list (lambda (beg end _)
                         (setq before (min beg (or before beg))
                               after (min (- (buffer-size) end) (or after most-positive-fixnum)))))))
            (funcall body))
        (when before
          (run-hook-with-args 'after-change-functions before (- (buffer-size) after) (- size after before)))))))

(defmacro combine-after-change-calls (&rest body)
  "Evaluate BODY, and call `after-change-functions' once for all its changes if nothing needs them one by one."
  (declare (indent 0))
  `(internal--combine-after-change-calls (lambda () ,@body)))
