;;; strings.el --- Trimming, padding, replacing and comparing strings  -*- lexical-binding: t -*-

(defalias 'string-reverse #'reverse)

(defun ngettext (msgid msgid-plural n)
  "Return MSGID if N is 1, and otherwise MSGID-PLURAL."
  (if (eql n 1) msgid msgid-plural))

(defun readablep (object)
  "Return the printed form of OBJECT if it can be read back, and otherwise nil."
  (let ((text (let ((print-length nil) (print-level nil) (print-circle t)) (prin1-to-string object))))
    (condition-case nil (progn (read-from-string text) text) (invalid-read-syntax nil))))

(provide 'subr-x)

(defun string-to-list (string)
  "Return a list of the characters of STRING."
  (append string nil))

(defun string-to-vector (string)
  "Return a vector of the characters of STRING."
  (vconcat string))

(defun string-empty-p (string)
  "Return t if STRING has no characters."
  (string= string ""))

(defun string-blank-p (string)
  "Return non-nil if STRING has nothing but white space."
  (string-match-p "\\`[ \t\n\r]*\\'" string))

(defun string-greaterp (string1 string2)
  "Return t if STRING1 comes after STRING2 in the order of character codes."
  (string< string2 string1))

(defalias 'string> #'string-greaterp)

(defun string-equal-ignore-case (string1 string2)
  "Return t if STRING1 and STRING2 differ at most in case."
  (eq t (compare-strings string1 nil nil string2 nil nil t)))

(defun string-collate-lessp (s1 s2 &optional _locale ignore-case)
  "Return t if S1 sorts before S2, as in the C locale. IGNORE-CASE disregards case."
  (if ignore-case (string< (downcase (format "%s" s1)) (downcase (format "%s" s2))) (string< s1 s2)))

(defun string-collate-equalp (s1 s2 &optional locale ignore-case)
  "Return t if neither of S1 and S2 sorts before the other, given LOCALE and IGNORE-CASE."
  (not (or (string-collate-lessp s1 s2 locale ignore-case) (string-collate-lessp s2 s1 locale ignore-case))))

(defun string-join (strings &optional separator)
  "Join STRINGS with SEPARATOR between them."
  (mapconcat #'identity strings separator))

(defalias 'string-split #'split-string)

(defun string-trim-left (string &optional regexp)
  "Return STRING without what REGEXP, by default white space, matches at its start."
  (save-match-data
    (if (string-match (concat "\\`\\(?:" (or regexp "[ \t\n\r]+") "\\)") string) (substring string (match-end 0)) string)))

(defun string-trim-right (string &optional regexp)
  "Return STRING without what REGEXP, by default white space, matches at its end."
  (let ((end (string-match-p (concat "\\(?:" (or regexp "[ \t\n\r]+") "\\)\\'") string)))
    (if end (substring string 0 end) string)))

(defun string-trim (string &optional trim-left trim-right)
  "Return STRING without what the regexps TRIM-LEFT and TRIM-RIGHT, by default white space, match at its ends."
  (string-trim-left (string-trim-right string trim-right) trim-left))

(defun string-remove-prefix (prefix string)
  "Return STRING without PREFIX, if it starts with that."
  (if (string-prefix-p prefix string) (substring string (length prefix)) string))

(defun string-remove-suffix (suffix string)
  "Return STRING without SUFFIX, if it ends with that."
  (if (string-suffix-p suffix string) (substring string 0 (- (length string) (length suffix))) string))

(defun string-chop-newline (string)
  "Return STRING without its final newline, if it has one."
  (string-remove-suffix "\n" string))

(defun string-clean-whitespace (string)
  "Return STRING with each run of white space made one space, and none at its ends."
  (string-join (split-string string "[[:blank:]\r\n]+" t) " "))

(defun string-lines (string &optional omit-nulls keep-newlines)
  "Return the lines of STRING; without the empty ones if OMIT-NULLS, and with their newlines if KEEP-NEWLINES."
  (let ((start 0) lines)
    (while (< start (length string))
      (let* ((end (or (string-search "\n" string start) (length string))) (next (min (1+ end) (length string))))
        (unless (and omit-nulls (= start end)) (push (substring string start (if keep-newlines next end)) lines))
        (setq start next)))
    (if (and (string-empty-p string) (not omit-nulls)) (list "") (nreverse lines))))

(defun string-pad (string length &optional padding start)
  "Lengthen STRING to LENGTH with PADDING, by default spaces, at its end or with START at its start."
  (unless (natnump length) (signal 'wrong-type-argument (list 'natnump length)))
  (let ((pad (make-string (max 0 (- length (length string))) (or padding ?\s))))
    (if start (concat pad string) (concat string pad))))

(defun string-limit (string length &optional end coding-system)
  "Return the first LENGTH characters of STRING, or with END the last.
With CODING-SYSTEM, return as many whole characters as fit in LENGTH bytes, encoded."
  (unless (natnump length) (signal 'wrong-type-argument (list 'natnump length)))
  (let ((part (lambda (count) (if end (substring string (- (length string) count)) (substring string 0 count))))
        (count (min length (length string))))
    (if (not coding-system)
        (funcall part count)
      (while (and (> count 0) (> (length (encode-coding-string (funcall part count) coding-system)) length))
        (setq count (1- count)))
      (encode-coding-string (funcall part count) coding-system))))

(defun string-truncate-left (string length)
  "Return STRING, or if it is longer than LENGTH an ellipsis and its end."
  (if (<= (length string) length) string (concat "..." (substring string (- (max 1 (- length 3)))))))

(defun string-fill (string width)
  "Return STRING with its paragraphs broken at spaces into lines of at most WIDTH columns."
  (mapconcat (lambda (paragraph)
               (let (lines)
                 (dolist (word (split-string paragraph))
                   (if (and lines (<= (+ (string-width (car lines)) 1 (string-width word)) width))
                       (setcar lines (concat (car lines) " " word))
                     (push word lines)))
                 (string-join (nreverse lines) "\n")))
             (split-string string "\n\n") "\n\n"))

(defvar truncate-string-ellipsis nil "What marks a string that has been cut short; nil means \"…\".")

(defun truncate-string-to-width (str end-column &optional start-column padding ellipsis _ellipsis-text-property)
  "Return the part of STR from START-COLUMN to END-COLUMN.
PADDING is a character that fills what is left of a wide character or a short string.
ELLIPSIS, a string or t, replaces the end if that is cut off."
  (let ((column 0) (index 0) (start-column (or start-column 0)) (mark "") head start)
    (when (and ellipsis (> (string-width str) end-column))
      (setq mark (if (stringp ellipsis) ellipsis (or truncate-string-ellipsis "…")))
      (if (> (string-width str) (string-width mark))
          (setq end-column (- end-column (string-width mark)))
        (setq mark "")))
    (while (and (< column start-column) (< index (length str)))
      (setq column (+ column (char-width (aref str index))) index (1+ index)))
    (setq head (max 0 (- (min column end-column) start-column)) start index column (max column start-column))
    (while (and (< index (length str)) (<= (+ column (char-width (aref str index))) end-column))
      (setq column (+ column (char-width (aref str index))) index (1+ index)))
    (concat (and padding (make-string head padding)) (substring str start index)
            (and padding (make-string (max 0 (- end-column column)) padding)) mark)))

(defun store-substring (string idx obj)
  "Put OBJ, a character or string, into STRING at index IDX, and return STRING."
  (mapc (lambda (char) (aset string idx char) (setq idx (1+ idx))) (if (integerp obj) (list obj) obj))
  string)

(defun subst-char-in-string (fromchar tochar string &optional inplace)
  "Return a copy of STRING, or with INPLACE the string itself, with each FROMCHAR replaced by TOCHAR."
  (let ((result (if inplace string (copy-sequence string))))
    (dotimes (index (length result) result)
      (when (eq (aref result index) fromchar) (aset result index tochar)))))

(defun string-replace (from-string to-string in-string)
  "Return IN-STRING with each FROM-STRING replaced by TO-STRING."
  (when (equal from-string "") (signal 'wrong-length-argument '(0)))
  (let ((start 0) parts)
    (while-let ((found (string-search from-string in-string start)))
      (setq parts `(,to-string ,(substring in-string start found) ,@parts) start (+ found (length from-string))))
    (if parts (apply #'concat (nreverse (cons (substring in-string start) parts))) in-string)))

(defun replace-regexp-in-string (regexp rep string &optional fixedcase literal subexp start)
  "Return STRING, from index START on, with each match for REGEXP replaced by REP.
REP may be a function of the matched text. FIXEDCASE, LITERAL and SUBEXP are as for `replace-match'."
  (let ((length (length string)) (start (or start 0)) parts)
    (save-match-data
      (while (and (< start length) (string-match regexp string start))
        (let* ((from (match-beginning 0))
               ;; After an empty match, one character is passed over.
               (to (if (= from (match-end 0)) (min length (1+ from)) (match-end 0)))
               (piece (substring string from to)))
          (match-data--translate (- from))
          (push (substring string start from) parts)
          (push (replace-match (if (stringp rep) rep (let ((text (match-string 0 piece))) (save-match-data (funcall rep text))))
                               fixedcase literal piece subexp)
                parts)
          (setq start to))))
    (apply #'concat (nreverse (cons (substring string start) parts)))))

(defun char-uppercase-p (char)
  "Return non-nil if CHAR is an upper-case letter."
  (/= (downcase char) char))

(defun split-string-and-unquote (string &optional separator)
  "Split STRING at the regexp SEPARATOR, by default white space, taking Lisp strings in it whole."
  (let ((separator (or separator "\\s-+")) (quote (string-search "\"" string)))
    (if (not quote)
        (split-string string separator t)
      (let ((read (read-from-string string quote)))
        `(,@(split-string (substring string 0 quote) separator t) ,(car read)
          ,@(split-string-and-unquote (substring string (cdr read)) separator))))))

(defun combine-and-quote-strings (strings &optional separator)
  "Join STRINGS with SEPARATOR, by default a space, so that `split-string-and-unquote' gives them back."
  (let* ((separator (or separator " ")) (special (concat "[\\\"]\\|" (regexp-quote separator))))
    (mapconcat (lambda (string) (if (string-match-p special string) (prin1-to-string (substring-no-properties string)) string))
               strings separator)))

;;; Version numbers

(defvar version-separator "." "The string between the numbers of a version.")

(defvar version-regexp-alist
  '(("^[-._+ ]?snapshot$" . -4) ("^[-._+]$" . -4) ("^[-._+ ]?\\(cvs\\|git\\|bzr\\|svn\\|hg\\|darcs\\|unknown\\)$" . -4)
    ("^[-._+ ]?alpha$" . -3) ("^[-._+ ]?beta$" . -2) ("^[-._+ ]?\\(pre\\|rc\\)$" . -1))
  "Regexps for the words in versions, each with the negative number that it stands for.")

(defun version-to-list (ver)
  "Return the version string VER as a list of integers."
  (unless (stringp ver) (error "Version must be a string"))
  (when (string-prefix-p version-separator ver) (setq ver (concat "0" ver)))
  (unless (string-match-p "\\`[0-9]" ver) (error "Invalid version syntax: `%s' (must start with a number)" ver))
  (save-match-data
    (let ((start 0) (case-fold-search t) numbers)
      (while (string-match "\\([0-9]+\\)\\([^0-9]*\\)" ver start)
        (let ((word (match-string 2 ver)))
          (setq start (match-end 0))
          (push (string-to-number (match-string 1 ver)) numbers)
          (cond ((member word (list "" version-separator)))
                ((when-let* ((rank (assoc-default word version-regexp-alist #'string-match-p))) (push rank numbers)))
                ((and (= start (length ver)) (string-match-p "\\`[-._+ ]?[a-z]\\'" word))
                 (push (- (downcase (aref word (1- (length word)))) ?a -1) numbers))
                (t (error "Invalid version syntax: `%s'" ver)))))
      (nreverse numbers))))

(defun version-list-< (l1 l2)
  "Return t if the version list L1 is older than L2. Missing numbers count as zero."
  (while (and (or l1 l2) (= (or (car l1) 0) (or (car l2) 0)))
    (setq l1 (cdr l1) l2 (cdr l2)))
  (< (or (car l1) 0) (or (car l2) 0)))

(defun version-list-<= (l1 l2)
  "Return t if the version list L1 is not newer than L2."
  (not (version-list-< l2 l1)))

(defun version-list-= (l1 l2)
  "Return t if the version lists L1 and L2 are the same version."
  (and (version-list-<= l1 l2) (version-list-<= l2 l1)))

(defun version< (v1 v2)
  "Return t if the version string V1 is older than V2."
  (version-list-< (version-to-list v1) (version-to-list v2)))

(defun version<= (v1 v2)
  "Return t if the version string V1 is not newer than V2."
  (not (version< v2 v1)))

(defun version= (v1 v2)
  "Return t if the version strings V1 and V2 are the same version."
  (version-list-= (version-to-list v1) (version-to-list v2)))
