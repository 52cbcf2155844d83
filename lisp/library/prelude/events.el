;;; events.el --- Taking events apart, translating them, and keymaps that last for a few keys  -*- lexical-binding: t -*-

(defun event-start (event)
  "Return the position where the mouse EVENT starts; for any other event, that of point."
  (or (and (consp event) (consp (nth 1 event)) (nth 1 event))
      (posn-at-point)
      (list (selected-window) (window-point) '(0 . 0) 0)))

(defun event-end (event)
  "Like `event-start' for EVENT, but where a drag ends."
  (if (and (consp event) (consp (nth 2 event))) (nth 2 event) (event-start event)))

(defun event-click-count (event)
  "Return how many clicks in a row EVENT is the last of."
  (let ((count (and (consp event) (nth (if (consp (nth 2 event)) 3 2) event))))
    (if (integerp count) count 1)))

(defun event-line-count (event)
  "Return how many lines the wheel EVENT is for."
  (if (and (consp event) (integerp (nth 3 event))) (nth 3 event) 1))

(defun mouse-event-p (object)
  "Return non-nil if OBJECT is an event of one of the first three mouse buttons, or of motion."
  (memq (event-basic-type object) '(mouse-1 mouse-2 mouse-3 mouse-movement)))

(defun mouse-movement-p (object)
  "Return t if OBJECT is an event for motion of the mouse."
  (eq (car-safe object) 'mouse-movement))

(defmacro track-mouse (&rest body)
  "Evaluate BODY with motion of the mouse giving events."
  (declare (indent 0))
  `(let ((track-mouse t)) ,@body))

(defun posnp (object)
  "Return non-nil if OBJECT looks like a value of `event-start'."
  (and (windowp (car-safe object)) (atom (car-safe (cdr object))) (consp (nth 2 object))))

(defun posn-window (position)
  "Return the window of POSITION, or its frame if it is in none."
  (car position))

(defun posn-area (position)
  "Return the name of the part of the screen that POSITION is in, or nil for the text."
  (let ((area (if (consp (nth 1 position)) (car (nth 1 position)) (nth 1 position))))
    (and (symbolp area) area)))

(defun posn-point (position)
  "Return the buffer position of POSITION, or nil."
  (or (nth 5 position) (and (integerp (nth 1 position)) (nth 1 position))))

(defun posn-x-y (position)
  "Return the (COLUMN . ROW) of POSITION within its part of the window."
  (nth 2 position))

(defun posn-col-row (position &optional _use-window)
  "Return the (COLUMN . ROW) of POSITION within its part of the window."
  (posn-x-y position))

(defun posn-actual-col-row (position)
  "Like `posn-col-row' for POSITION, but nil if it is not in the text."
  (nth 6 position))

(defun posn-timestamp (position)
  "Return the time of POSITION in milliseconds."
  (nth 3 position))

(defun posn-string (position)
  "Return (STRING . INDEX) if POSITION is in a string that is shown, and otherwise nil."
  (nth 4 position))

(defalias 'posn-object #'posn-string)

(defun posn-set-point (position)
  "Select the window of POSITION, and move point there."
  (when (windowp (posn-window position)) (select-window (posn-window position)))
  (when (posn-point position) (goto-char (posn-point position))))

;;; Translations

(defun keyboard-translate (from to)
  "Have the character FROM, when it is typed, taken as TO."
  (unless (char-table-p keyboard-translate-table)
    (setq keyboard-translate-table (make-char-table 'keyboard-translate-table)))
  (aset keyboard-translate-table from to))

(defun key-translate (from to)
  "Like `keyboard-translate', with FROM and TO in the notation of `key-valid-p'. TO nil ends the translation."
  (let ((single (lambda (key)
                  (let ((events (internal--checked-key key)))
                    (if (= (length events) 1) (aref events 0) (error "%s is not a single key" key))))))
    (keyboard-translate (funcall single from) (and to (funcall single to)))))

(defun event-apply-modifier (event modifier &rest _)
  "Return EVENT with the MODIFIER, such as `meta', held down."
  (let ((modified (event-convert-list (list modifier (or (car-safe event) event)))))
    (if (consp event) (cons modified (cdr event)) modified)))

(defun event-apply-alt-modifier (_prompt)
  "Read an event, and return a vector of it with Alt held down."
  (vector (event-apply-modifier (read-key) 'alt)))

(defun event-apply-control-modifier (_prompt)
  "Read an event, and return a vector of it with Control held down."
  (vector (event-apply-modifier (read-key) 'control)))

(defun event-apply-hyper-modifier (_prompt)
  "Read an event, and return a vector of it with Hyper held down."
  (vector (event-apply-modifier (read-key) 'hyper)))

(defun event-apply-meta-modifier (_prompt)
  "Read an event, and return a vector of it with Meta held down."
  (vector (event-apply-modifier (read-key) 'meta)))

(defun event-apply-shift-modifier (_prompt)
  "Read an event, and return a vector of it with Shift held down."
  (vector (event-apply-modifier (read-key) 'shift)))

(defun event-apply-super-modifier (_prompt)
  "Read an event, and return a vector of it with Super held down."
  (vector (event-apply-modifier (read-key) 'super)))

;;; Transient keymaps

(defvar set-transient-map-timeout nil "The seconds without input after which a transient keymap ends, or nil.")

(defun internal-push-keymap (keymap symbol)
  "Put KEYMAP before those in the variable SYMBOL."
  (let ((map (symbol-value symbol)))
    (unless (memq keymap map)
      (unless (memq 'add-keymap-witness map)
        (setq map (set symbol (make-composed-keymap nil map)))
        (push 'add-keymap-witness (cdr map)))
      (push keymap (cdr map)))))

(defun internal-pop-keymap (keymap symbol)
  "Undo `internal-push-keymap' for KEYMAP and SYMBOL."
  (let ((map (symbol-value symbol)))
    (when (memq keymap map) (setcdr map (delq keymap (cdr map))))
    (when (eq (cadr map) 'add-keymap-witness) (set symbol (cddr map)))))

(defun set-transient-map (map &optional keep-pred on-exit message timeout)
  "Put MAP before all other keymaps for the next key, and return a function that ends that.
KEEP-PRED t keeps it for as long as its keys are used, and a function for as long as that returns non-nil.
ON-EXIT is called when it ends. MESSAGE is shown meanwhile, with the keys for %k; t gives a standard one.
TIMEOUT, by default `set-transient-map-timeout', ends it after that many seconds without input."
  (let* ((check (make-symbol "clear-transient-map"))
         (timeout (or timeout set-transient-map-timeout))
         (keys (lambda ()
                 (let (names)
                   (map-keymap (lambda (key command) (when command (push (key-description (list key)) names))) map)
                   (string-join names ", "))))
         (text (and message (string-replace "%k" (funcall keys) (if (stringp message) message "Repeat with %k"))))
         timer)
    (let ((end (lambda ()
                 (internal-pop-keymap map 'overriding-terminal-local-map)
                 (remove-hook 'pre-command-hook check)
                 (when timer (cancel-timer timer))
                 (when (and text (equal (current-message) text)) (message nil))
                 (when on-exit (funcall on-exit)))))
      (fset check (lambda ()
                    (cond ((and keep-pred
                                (if (eq keep-pred t)
                                    (let ((binding (lookup-key map (this-command-keys-vector))))
                                      (and binding (symbolp binding) (setq binding (or (command-remapping binding) binding)))
                                      (and binding (eq binding this-command)))
                                  (funcall keep-pred)))
                           (when text (message "%s" text)))
                          (t (funcall end)))))
      (add-hook 'pre-command-hook check)
      (internal-push-keymap map 'overriding-terminal-local-map)
      (when timeout (setq timer (run-with-idle-timer timeout nil end)))
      (when text (message "%s" text))
      end)))
