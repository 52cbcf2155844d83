;;; windows.el --- Asking about windows and frames, and working in one for a while  -*- lexical-binding: t -*-

(defmacro save-selected-window (&rest body)
  "Evaluate BODY, then restore the selected window and the current buffer."
  (declare (indent 0))
  (let ((window (make-symbol "window")))
    `(let ((,window (selected-window)))
       (save-current-buffer
         (unwind-protect (progn ,@body) (when (window-live-p ,window) (select-window ,window t)))))))

(defmacro with-selected-window (window &rest body)
  "Evaluate BODY with WINDOW selected."
  (declare (indent 1))
  `(save-selected-window (select-window ,window t) ,@body))

(defmacro with-selected-frame (frame &rest body)
  "Evaluate BODY with FRAME selected."
  (declare (indent 1))
  `(save-selected-window (select-frame ,frame t) ,@body))

(defmacro save-window-excursion (&rest body)
  "Evaluate BODY, then restore the layout of the windows and what they show."
  (declare (indent 0))
  (let ((configuration (make-symbol "configuration")))
    `(let ((,configuration (current-window-configuration)))
       (unwind-protect (progn ,@body) (set-window-configuration ,configuration)))))

(defun window-normalize-window (window &optional live-only)
  "Return WINDOW, or the selected window if it is nil. It must be valid, or with LIVE-ONLY show a buffer."
  (cond ((null window) (selected-window))
        (live-only (if (window-live-p window) window (error "%s is not a live window" window)))
        ((window-valid-p window) window)
        (t (error "%s is not a valid window" window))))

(defun window-normalize-frame (frame)
  "Return FRAME, which must be live, or the selected frame if it is nil."
  (cond ((null frame) (selected-frame)) ((frame-live-p frame) frame) (t (error "%s is not a live frame" frame))))

(defun window-normalize-buffer (buffer-or-name)
  "Return the live buffer that BUFFER-OR-NAME stands for; nil stands for the current one."
  (let ((buffer (if buffer-or-name (get-buffer buffer-or-name) (current-buffer))))
    (if (buffer-live-p buffer) buffer (error "No such buffer %s" buffer-or-name))))

(defun walk-windows (fun &optional minibuf all-frames)
  "Call FUN with each window. MINIBUF and ALL-FRAMES are as for `window-list-1'."
  (save-selected-window (mapc fun (window-list-1 nil minibuf all-frames)) nil))

(defun get-window-with-predicate (predicate &optional minibuf all-frames default)
  "Return the first window after the selected one that satisfies PREDICATE, or else DEFAULT.
MINIBUF and ALL-FRAMES are as for `window-list-1'."
  (catch 'found
    (dolist (window (window-list-1 (next-window nil minibuf all-frames) minibuf all-frames) default)
      (when (funcall predicate window) (throw 'found window)))))

(defalias 'some-window #'get-window-with-predicate)

(defun get-buffer-window-list (&optional buffer-or-name minibuf all-frames)
  "Return the windows that show BUFFER-OR-NAME. MINIBUF and ALL-FRAMES are as for `window-list-1'."
  (let ((buffer (window-normalize-buffer buffer-or-name)))
    (mapcan (lambda (window) (and (eq (window-buffer window) buffer) (list window)))
            (window-list-1 nil minibuf all-frames))))

(defun count-windows (&optional minibuf all-frames)
  "Return how many windows there are. MINIBUF and ALL-FRAMES are as for `window-list-1'."
  (length (window-list-1 nil minibuf all-frames)))

(defun one-window-p (&optional nomini all-frames)
  "Return t if there is only one window; NOMINI does not count the minibuffer's. ALL-FRAMES is as for `next-window'."
  (= (count-windows (and nomini 'never) all-frames) 1))

(defun minibuffer-window-active-p (window)
  "Return t if WINDOW shows the minibuffer in use."
  (and window (eq window (active-minibuffer-window))))

(defun frame-root-window-p (window)
  "Return t if WINDOW holds all the windows of its frame."
  (eq window (frame-root-window window)))

(defun window-child (window)
  "Return the first child of WINDOW, or nil."
  (or (window-top-child window) (window-left-child window)))

(defun window-child-count (window)
  "Return how many children WINDOW has."
  (let ((child (and (windowp window) (window-child window))) (count 0))
    (while child (setq count (1+ count) child (window-next-sibling child)))
    count))

(defun window-last-child (window)
  "Return the last child of WINDOW, or nil."
  (let ((child (window-child window)))
    (while (and child (window-next-sibling child)) (setq child (window-next-sibling child)))
    child))

(defun window-right (window)
  "Return the window after WINDOW in its parent, or nil."
  (and window (window-parent window) (window-next-sibling window)))

(defun window-left (window)
  "Return the window before WINDOW in its parent, or nil."
  (and window (window-parent window) (window-prev-sibling window)))

(defun window-combined-p (&optional window horizontal)
  "Return non-nil if WINDOW has a sibling above or below it, or with HORIZONTAL beside it."
  (let ((parent (window-parent window)))
    (and parent (if horizontal (window-left-child parent) (window-top-child parent)))))

(defun window-size (&optional window horizontal _pixelwise _round)
  "Return the height of WINDOW, or with HORIZONTAL its width."
  (if horizontal (window-total-width window) (window-total-height window)))

(defalias 'window-total-size #'window-size)

(defun window-body-size (&optional window horizontal _pixelwise)
  "Return the rows for text in WINDOW, or with HORIZONTAL the columns."
  (if horizontal (window-body-width window) (window-body-height window)))

(defun window-screen-lines ()
  "Return the rows for text in the selected window, as a float."
  (float (window-body-height)))

(defun window-max-chars-per-line (&optional window _face)
  "Return how many characters fit on a row of WINDOW."
  (- (window-body-width window) 1 (with-selected-window (or window (selected-window)) (line-number-display-width t))))

(defun window-left-column (&optional window)
  "Return the column of the left edge of WINDOW."
  (nth 0 (window-edges window)))

(defun window-top-line (&optional window)
  "Return the row of the top edge of WINDOW."
  (nth 1 (window-edges window)))

(defun window-body-edges (&optional window)
  "Like `window-edges', for the text of WINDOW."
  (window-edges window t))

(defalias 'window-inside-edges #'window-body-edges)
(defalias 'window-body-pixel-edges #'window-body-edges)
(defalias 'window-inside-pixel-edges #'window-body-edges)
(defalias 'window-pixel-edges #'window-edges)
(defalias 'window-absolute-pixel-edges #'window-edges)
(defalias 'window-pixel-left #'window-left-column)
(defalias 'window-pixel-top #'window-top-line)
(defalias 'window-group-start #'window-start)
(defalias 'window-group-end #'window-end)

(defun window-full-width-p (&optional window)
  "Return t if WINDOW is as wide as its frame."
  (= (window-total-width window) (window-total-width (frame-root-window window))))

(defun window-full-height-p (&optional window)
  "Return t if WINDOW is as tall as all the windows of its frame together."
  (= (window-total-height window) (window-total-height (frame-root-window window))))

(defun window-at (x y &optional frame)
  "Return the window of FRAME at the column X and row Y, or nil."
  (let ((place (car (posn-at-x-y x y (or frame (selected-frame)))))) (and (windowp place) place)))

(defun window-fringes (&optional _window)
  "Return the widths of a window's fringes, which a terminal does not have."
  (list 0 0 nil nil))

(defun window-vscroll (&optional _window _pixels-p)
  "Return the part of a row that a window is scrolled by, which on a terminal is 0."
  0)

(defun count-screen-lines (&optional beg end count-final-newline window)
  "Return how many rows the text from BEG to END takes in WINDOW. COUNT-FINAL-NEWLINE counts the row after one."
  (let ((from (min (or beg (point-min)) (or end (point-max)))) (to (max (or beg (point-min)) (or end (point-max)))))
    (if (= from to) 0
      (save-excursion
        (save-restriction
          (widen)
          (narrow-to-region from (if (and (not count-final-newline) (eq (char-before to) ?\n)) (1- to) to))
          (goto-char (point-min))
          (1+ (vertical-motion most-positive-fixnum window)))))))

(defun string-pixel-width (string)
  "Return the columns that STRING takes, a pixel of a terminal being a cell."
  (string-width string))

;;; Frames

(defun set-frame-parameter (frame parameter value)
  "Set the PARAMETER of FRAME to VALUE."
  (modify-frame-parameters frame (list (cons parameter value))))

(defun frame-width (&optional frame)
  "Return the number of columns of FRAME."
  (frame-parameter frame 'width))

(defun frame-height (&optional frame)
  "Return the number of rows of FRAME, without its bars."
  (frame-parameter frame 'height))

(defalias 'frame-text-cols #'frame-width)
(defalias 'frame-total-cols #'frame-width)
(defalias 'frame-text-width #'frame-width)
(defalias 'frame-pixel-width #'frame-width)
(defalias 'frame-text-lines #'frame-height)
(defalias 'frame-text-height #'frame-height)
(defalias 'frame-pixel-height #'frame-height)

(defun frame-char-width (&optional _frame)
  "Return the size of a character in pixels, which on a terminal is 1."
  1)

(defalias 'frame-char-height #'frame-char-width)
(defalias 'default-font-width #'frame-char-width)
(defalias 'default-font-height #'frame-char-width)
(defalias 'default-line-height #'frame-char-width)
(defalias 'line-pixel-height #'frame-char-width)

(defun frame-visible-p (frame)
  "Return t if FRAME has not been deleted, as on a terminal no frame is hidden."
  (frame-live-p frame))

(defun next-frame (&optional frame _miniframe)
  "Return the frame after FRAME, going round."
  (or (cadr (memq (or frame (selected-frame)) (frame-list))) (car (frame-list))))

(defun previous-frame (&optional frame _miniframe)
  "Return the frame before FRAME, going round."
  (let ((frames (reverse (frame-list)))) (or (cadr (memq (or frame (selected-frame)) frames)) (car frames))))

(defun display-graphic-p (&optional _display)
  "Return non-nil if the display is a graphical one, which Tenon's never is."
  nil)

(defalias 'display-images-p #'display-graphic-p)
(defalias 'display-multi-font-p #'display-graphic-p)
(defalias 'display-multi-frame-p #'display-graphic-p)
(defalias 'window-system #'display-graphic-p)

(provide 'frame)
