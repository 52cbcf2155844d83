;;; faces.el --- Defining faces and asking about them  -*- lexical-binding: t -*-

(defmacro defface (face spec doc &rest args)
  "Declare FACE as a face that looks as SPEC says, with DOC and the keywords ARGS of `defcustom'.
SPEC is a list of (DISPLAY ATTRIBUTE VALUE...), of which the first whose DISPLAY suits the terminal applies.
DISPLAY is t, or a list of conditions on `type', `class', `background', `min-colors' and `supports'.
A clause whose DISPLAY is `default' gives attributes for all the others."
  (declare (doc-string 3) (indent defun))
  `(custom-declare-face ',face ,spec ,doc ,@args))

(defun custom-declare-face (face spec doc &rest args)
  "Like `defface', with FACE, SPEC, DOC and ARGS evaluated. A face that has been declared is left as it is."
  (unless (or (null doc) (stringp doc)) (error "Invalid (or missing) doc string %S" doc))
  (unless (get face 'face-defface-spec)
    (face-spec-set face spec 'face-defface-spec)
    (when current-load-list (push (cons 'defface face) current-load-list))
    (when doc (put face 'face-documentation doc))
    (internal--apply-custom-keywords face 'custom-face args))
  face)

(defun face-spec-set (face spec &optional spec-type)
  "Make SPEC the spec of FACE that SPEC-TYPE names, by default `face-override-spec', and apply its specs afresh.
SPEC-TYPE may also be `face-defface-spec', `customized-face', `saved-face', or `reset' to take away the user's."
  (setq face (or (get face 'face-alias) face) spec-type (or spec-type 'face-override-spec))
  (when (memq spec-type '(face-defface-spec face-override-spec customized-face saved-face)) (put face spec-type spec))
  (when (memq spec-type '(reset saved-face)) (put face 'customized-face nil))
  (when (memq spec-type '(customized-face saved-face reset)) (put face 'face-override-spec nil))
  (unless (eq spec-type 'face-override-spec) (put face 'face-modified nil))
  (face-spec-recalc (make-face face) nil))

(defun define-obsolete-face-alias (obsolete-face current-face when)
  "Make OBSOLETE-FACE another name for CURRENT-FACE, and obsolete since the version WHEN."
  (put obsolete-face 'face-alias current-face)
  (put obsolete-face 'obsolete-face (or when t)))

(defun check-face (face)
  "Signal an error unless FACE is a face."
  (or (facep face) (error "Not a face: %s" face)))

(defun face-name (face)
  "Return the name of FACE as a string."
  (check-face face)
  (format "%s" face))

(defun face-documentation (face)
  "Return the docstring of FACE, or nil."
  (get (or (get face 'face-alias) face) 'face-documentation))

(defalias 'face-doc-string #'face-documentation)

(defun set-face-documentation (face string)
  "Make STRING the docstring of FACE."
  (put face 'face-documentation string))

(defun face-default-spec (face)
  "Return the spec that FACE was declared with."
  (get face 'face-defface-spec))

(defun face-user-default-spec (face)
  "Return the spec that the user has given FACE, or else the one that it was declared with."
  (or (get face 'customized-face) (get face 'saved-face) (face-default-spec face)))

(defun face-all-attributes (face &optional frame)
  "Return an alist of the attributes of FACE on FRAME, and their values."
  (mapcar (lambda (name) (cons name (face-attribute face name frame)))
          '( :family :foundry :width :height :weight :slant :underline :overline :extend :strike-through :box
             :inverse-video :foreground :background :stipple :inherit)))

(defun face-attribute-relative-p (attribute value)
  "Return non-nil if VALUE for ATTRIBUTE depends on what a face inherits."
  (or (eq value 'unspecified) (and (eq attribute :height) (not (integerp value)))))

(defun face-attribute-specified-or (value &optional default)
  "Return VALUE, or DEFAULT if that is `unspecified'."
  (if (eq value 'unspecified) default value))

(defun face-foreground (face &optional frame inherit)
  "Return the foreground colour of FACE, or nil. FRAME and INHERIT are as for `face-attribute'."
  (face-attribute-specified-or (face-attribute face :foreground frame inherit)))

(defun face-background (face &optional frame inherit)
  "Return the background colour of FACE, or nil. FRAME and INHERIT are as for `face-attribute'."
  (face-attribute-specified-or (face-attribute face :background frame inherit)))

(defun face-stipple (face &optional frame inherit)
  "Return the stipple of FACE, or nil. FRAME and INHERIT are as for `face-attribute'."
  (face-attribute-specified-or (face-attribute face :stipple frame inherit)))

(defun face-underline-p (face &optional frame inherit)
  "Return non-nil if FACE is underlined. FRAME and INHERIT are as for `face-attribute'."
  (face-attribute-specified-or (face-attribute face :underline frame inherit)))

(defun face-inverse-video-p (face &optional frame inherit)
  "Return non-nil if FACE is in inverse video. FRAME and INHERIT are as for `face-attribute'."
  (eq (face-attribute face :inverse-video frame inherit) t))

(defun face-extend-p (face &optional frame inherit)
  "Return non-nil if FACE goes on past the end of a line. FRAME and INHERIT are as for `face-attribute'."
  (eq (face-attribute face :extend frame inherit) t))

(defun face-bold-p (face &optional frame inherit)
  "Return non-nil if FACE is bold. FRAME and INHERIT are as for `face-attribute'."
  (memq (face-attribute face :weight frame inherit) '(semi-bold bold extra-bold ultra-bold)))

(defun face-italic-p (face &optional frame inherit)
  "Return non-nil if FACE is italic. FRAME and INHERIT are as for `face-attribute'."
  (memq (face-attribute face :slant frame inherit) '(italic oblique)))

(defun face-equal (face1 face2 &optional frame)
  "Return non-nil if FACE1 and FACE2 have the same attributes on FRAME."
  (equal (face-all-attributes face1 frame) (face-all-attributes face2 frame)))

(defun face-nontrivial-p (face &optional frame)
  "Return non-nil if FACE specifies any attribute on FRAME."
  (and (delq 'unspecified (mapcar #'cdr (face-all-attributes face frame))) t))

(defun copy-face (old-face new-face &optional frame _new-frame)
  "Give NEW-FACE, which is made if need be, the attributes that OLD-FACE has on FRAME, and return it."
  (dolist (attribute (face-all-attributes old-face frame) new-face)
    (set-face-attribute (make-face new-face) frame (car attribute) (cdr attribute))))

(defun display-color-p (&optional display)
  "Return t if DISPLAY can show colours."
  (> (display-color-cells display) 0))

(defalias 'tty-display-color-p #'display-color-p)

;;; Display tables

(defun make-display-table ()
  "Return a new display table, which changes how no character is shown."
  (make-char-table 'display-table))

(put 'display-table 'char-table-extra-slots 6)

(defun internal--display-table-slot (slot)
  "Return the number of the display table's SLOT, which may be a name."
  (let ((names '(truncation wrap escape control selective-display vertical-border)))
    (cond ((integerp slot) slot)
          ((memq slot names) (- (length names) (length (memq slot names))))
          (t (error "Invalid display-table slot name: %s" slot)))))

(defun display-table-slot (display-table slot)
  "Return what DISPLAY-TABLE has in SLOT: `truncation', `wrap', `selective-display' or `vertical-border', say."
  (char-table-extra-slot display-table (internal--display-table-slot slot)))

(defun set-display-table-slot (display-table slot value)
  "Put VALUE in the SLOT of DISPLAY-TABLE that `display-table-slot' reads."
  (set-char-table-extra-slot display-table (internal--display-table-slot slot) value))

(defun make-glyph-code (char &optional face)
  "Return what a display table has for showing CHAR in FACE."
  (if face (logior char (ash (face-id face) 22)) char))

(defun glyph-char (glyph)
  "Return the character of GLYPH."
  (logand glyph #x3fffff))

(defun glyph-face (glyph)
  "Return the face of GLYPH, or nil."
  (and (> glyph #x3fffff) (nth (ash glyph -22) (reverse (face-list)))))

(defun standard-display-ascii (c s)
  "Show the character C as the string S."
  (aset (or standard-display-table (setq standard-display-table (make-display-table))) c (vconcat s)))

(provide 'faces)
(provide 'disp-table)
