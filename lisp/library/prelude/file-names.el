;;; file-names.el --- Taking file names apart  -*- lexical-binding: t -*-

(defconst null-device "/dev/null" "The file that discards what is written to it.")
(defconst path-separator ":" "What separates the directories in a search path.")
(defconst directory-files-no-dot-files-regexp "[^.]\\|\\.\\.\\." "A regexp for any file name but . and ..")

(defvar directory-abbrev-alist nil
  "An alist of regexps for the start of a file name, each with what `abbreviate-file-name' puts in its place.")
(defvar locate-dominating-stop-dir-regexp "\\`/\\(?:net\\|afs\\|\\.\\.\\.\\)/\\'"
  "A regexp for the directories at which `locate-dominating-file' gives up.")

(defmacro internal--unless-handled (call &rest body)
  "Have the handler of the first argument of CALL, a file operation, carry it out; if there is none, evaluate BODY."
  (declare (indent 1))
  `(let ((handler (and file-name-handler-alist (find-file-name-handler ,(cadr call) ',(car call)))))
     (if handler (funcall handler ',(car call) ,@(cdr call)) ,@body)))

(defun file-name-sans-versions (name &optional keep-backup-version)
  "Return NAME without the ~ or .~N~ that marks a backup. With KEEP-BACKUP-VERSION, return it as it is."
  (internal--unless-handled (file-name-sans-versions name keep-backup-version)
    (substring name 0 (unless keep-backup-version (string-match-p "\\(?:\\.~[-[:alnum:]:#@^._]+\\)?~\\'" name)))))

(defun internal--extension-start (name)
  "Return the index of the dot before the extension of the file NAME, or nil."
  (let ((dot (string-match-p "\\.[^./]*\\'" name)))
    (and dot (> dot 0) (/= (aref name (1- dot)) ?/) dot)))

(defun file-name-extension (filename &optional period)
  "Return the extension of FILENAME, or nil. With PERIOD it keeps its dot, and is \"\" if there is none."
  (let* ((name (file-name-sans-versions filename)) (dot (internal--extension-start name)))
    (if dot (substring name (if period dot (1+ dot))) (and period ""))))

(defun file-name-sans-extension (filename)
  "Return FILENAME without its extension."
  (let ((dot (internal--extension-start (file-name-sans-versions filename))))
    (if dot (substring filename 0 dot) filename)))

(defun file-name-with-extension (filename extension)
  "Return FILENAME with EXTENSION in place of any that it has."
  (let ((extension (string-remove-prefix "." extension)))
    (cond ((string-empty-p filename) (error "Empty filename"))
          ((string-empty-p extension) (error "Malformed extension: %s" extension))
          ((directory-name-p filename) (error "Filename is a directory: %s" filename))
          (t (concat (file-name-sans-extension filename) "." extension)))))

(defun file-name-base (filename)
  "Return FILENAME without its directory and extension."
  (file-name-sans-extension (file-name-nondirectory filename)))

(defun file-name-split (filename)
  "Return the parts of FILENAME between its slashes."
  (split-string filename "/+"))

(defun file-name-parent-directory (filename)
  "Return the directory that holds FILENAME, or nil for the root."
  (let* ((name (expand-file-name filename)) (parent (file-name-directory (directory-file-name name))))
    (cond ((equal name parent) nil)
          ((file-name-absolute-p filename) parent)
          (t (file-relative-name parent)))))

(defun file-relative-name (filename &optional directory)
  "Return the name of FILENAME as seen from DIRECTORY, by default `default-directory'."
  (let* ((name (expand-file-name filename))
         (to (split-string name "/" t))
         (from (split-string (expand-file-name (or directory default-directory)) "/" t)))
    (while (and to from (equal (car to) (car from)))
      (pop to)
      (pop from))
    (concat (string-join (or (append (mapcar (lambda (_) "..") from) to) '(".")) "/")
            (and (directory-name-p name) "/"))))

(defun directory-abbrev-apply (filename)
  "Return FILENAME with the replacements of `directory-abbrev-alist'."
  (dolist (entry directory-abbrev-alist filename)
    (save-match-data
      (when (let (case-fold-search) (string-match (car entry) filename))
        (setq filename (concat (cdr entry) (substring filename (match-end 0))))))))

(defun abbreviate-file-name (filename)
  "Return FILENAME shortened by `directory-abbrev-alist', and with ~ for the home directory."
  (internal--unless-handled (abbreviate-file-name filename)
    (let ((home (expand-file-name "~")) (name (directory-abbrev-apply filename)))
      (if (and (not (equal home "/")) (or (equal name home) (string-prefix-p (concat home "/") name)))
          (concat "~" (substring name (length home)))
        name))))

(defun convert-standard-filename (filename)
  "Return FILENAME as this system writes it, which is as it is."
  filename)

(defun file-remote-p (file &optional identification connected)
  "Return the prefix that puts FILE on another machine, or nil. Only a file name handler can say that it is.
IDENTIFICATION asks for a part of it: `method', `user', `host' or `localname'. CONNECTED requires an open connection."
  (internal--unless-handled (file-remote-p file identification connected) nil))

(defun file-local-name (file)
  "Return the name that FILE has on its own machine."
  (or (file-remote-p file 'localname) file))

(defun locate-user-emacs-file (new-name &optional old-name)
  "Return the name of NEW-NAME in `user-emacs-directory', or of OLD-NAME in the home directory if only that exists.
Outside batch mode, make that directory if it is missing."
  (let ((new (expand-file-name new-name user-emacs-directory)) (old (and old-name (expand-file-name old-name "~"))))
    (if (and old (not (file-readable-p new)) (file-readable-p old))
        (abbreviate-file-name old)
      (unless (or noninteractive (file-exists-p user-emacs-directory))
        (ignore-errors (make-directory user-emacs-directory t) (set-file-modes user-emacs-directory #o700)))
      (abbreviate-file-name new))))

(defun locate-dominating-file (file name)
  "Return the nearest directory at or above FILE that holds NAME, or that the function NAME accepts; or nil."
  (let ((directory (expand-file-name file)) found)
    (setq directory
          (if (file-directory-p directory) (file-name-as-directory directory) (file-name-directory directory)))
    (while (and directory (not found) (not (string-match-p locate-dominating-stop-dir-regexp directory)))
      (let ((short (abbreviate-file-name directory)))
        (if (if (stringp name) (file-exists-p (expand-file-name name directory)) (funcall name short))
            (setq found short)
          (setq directory (file-name-parent-directory directory)))))
    found))

(defun file-equal-p (file1 file2)
  "Return t if FILE1 and FILE2 are the same file."
  (internal--unless-handled (file-equal-p file1 file2)
    (let ((identity (lambda (file) (nthcdr 10 (file-attributes (file-truename file))))))
      (and (file-exists-p file1) (equal (funcall identity file1) (funcall identity file2))))))

(defun file-in-directory-p (file dir)
  "Return t if FILE is DIR, which must exist, or is somewhere below it."
  (internal--unless-handled (file-in-directory-p file dir)
    (and (file-directory-p dir)
         (string-prefix-p (file-name-as-directory (file-truename dir)) (file-name-as-directory (file-truename file))))))

(defun file-attribute-type (attributes) "Return the type in the file ATTRIBUTES." (nth 0 attributes))
(defun file-attribute-link-number (attributes) "Return the number of links in the file ATTRIBUTES." (nth 1 attributes))
(defun file-attribute-user-id (attributes) "Return the owner in the file ATTRIBUTES." (nth 2 attributes))
(defun file-attribute-group-id (attributes) "Return the group in the file ATTRIBUTES." (nth 3 attributes))
(defun file-attribute-access-time (attributes) "Return the time of access in the file ATTRIBUTES." (nth 4 attributes))
(defun file-attribute-modification-time (attributes) "Return the mtime in the file ATTRIBUTES." (nth 5 attributes))
(defun file-attribute-size (attributes) "Return the size in the file ATTRIBUTES." (nth 7 attributes))
(defun file-attribute-modes (attributes) "Return the string of modes in the file ATTRIBUTES." (nth 8 attributes))
(defun file-attribute-inode-number (attributes) "Return the inode in the file ATTRIBUTES." (nth 10 attributes))
(defun file-attribute-device-number (attributes) "Return the device in the file ATTRIBUTES." (nth 11 attributes))
(defun file-attribute-status-change-time (attributes) "Return the ctime in the file ATTRIBUTES." (nth 6 attributes))
(defun file-attribute-file-identifier (attributes) "Return (INODE DEVICE) of ATTRIBUTES." (nthcdr 10 attributes))

(defun file-attribute-collect (attributes &rest attr-names)
  "Return the list of the file ATTRIBUTES that are called ATTR-NAMES, such as `size' and `modes'."
  (mapcar (lambda (name)
            (funcall (or (intern-soft (format "file-attribute-%s" name)) (error "Wrong attribute name '%S'" name))
                     attributes))
          attr-names))

(defun insert-file-contents-literally (filename &optional visit beg end replace)
  "Insert the bytes of FILENAME without decoding or unpacking them.
VISIT, BEG, END and REPLACE are as for `insert-file-contents'."
  (let ((coding-system-for-read 'no-conversion)
        (inhibit-file-name-handlers
         (append '(jka-compr-handler epa-file-handler)
                 (and (eq inhibit-file-name-operation 'insert-file-contents) inhibit-file-name-handlers)))
        (inhibit-file-name-operation 'insert-file-contents))
    (insert-file-contents filename visit beg end replace)))

(defun append-to-file (start end filename)
  "Add the text between START and END to the end of the file FILENAME."
  (interactive "r\nFAppend to file: ")
  (write-region start end filename t))

(defmacro with-file-modes (modes &rest body)
  "Evaluate BODY while new files get the permissions MODES."
  (declare (indent 1))
  (let ((old (make-symbol "old")))
    `(let ((,old (default-file-modes)))
       (unwind-protect (progn (set-default-file-modes ,modes) ,@body) (set-default-file-modes ,old)))))

(defun make-temp-name (prefix)
  "Return PREFIX with six random letters after it, as a name that no file has now."
  (let ((name (concat prefix (mapcar (lambda (_) (+ ?a (random 26))) (make-list 6 nil)))))
    (if (file-exists-p name) (make-temp-name prefix) name)))

(defun directory-files-and-attributes (directory &optional full match nosort id-format count)
  "Like `directory-files' with DIRECTORY, FULL, MATCH, NOSORT and COUNT, but each element is (NAME . ATTRIBUTES).
ID-FORMAT is as for `file-attributes'."
  (internal--unless-handled (directory-files-and-attributes directory full match nosort id-format count)
    (mapcar (lambda (name) (cons name (file-attributes (if full name (file-name-concat directory name)) id-format)))
            (directory-files directory full match nosort count))))

(defun internal--handled-file-text (file)
  "Return the text of FILE if it has a handler, as a compressed file does, and otherwise nil."
  (when (find-file-name-handler file 'insert-file-contents)
    (with-temp-buffer
      (insert-file-contents file)
      (buffer-string))))
