;;; search.el --- Searching and replacing in buffers  -*- lexical-binding: t -*-

(defconst regexp-unmatchable "\\`a\\`" "A regexp that matches nothing.")
(defvar search-upper-case 'not-yanks "Non-nil means that a capital in a search string makes case matter.")

(defun looking-back (regexp &optional limit greedy)
  "Return non-nil if REGEXP matches text that ends at point and starts no earlier than LIMIT.
GREEDY makes the match start as early as it can, even before LIMIT."
  (let* ((end (point))
         (start (save-excursion (re-search-backward (concat "\\(?:" regexp "\\)\\=") limit t))))
    (when (and start greedy)
      (save-excursion
        (with-restriction (point-min) end
          (let ((whole (concat "\\(?:" regexp "\\)\\'")))
            (while (and (> start (point-min)) (progn (goto-char (1- start)) (looking-at-p whole)))
              (setq start (1- start)))
            (goto-char start)
            (looking-at whole)))))
    (and start t)))

(defun match-substitute-replacement (replacement &optional fixedcase literal string subexp)
  "Return what `replace-match' would put in for REPLACEMENT, given FIXEDCASE, LITERAL, STRING and SUBEXP."
  (let ((text (match-string 0 string)))
    (save-match-data
      (match-data--translate (- (match-beginning 0)))
      (replace-match replacement fixedcase literal text subexp))))

(defun word-search-regexp (string &optional lax)
  "Return a regexp for the words of STRING with anything but words between them. With LAX the last may go on."
  (let ((words (split-string string "\\W+" t)))
    (cond ((string-empty-p string) "")
          ((null words) "\\W+")
          (t (concat (if (string-match-p "\\`\\W" string) "\\W+" "\\<")
                     (mapconcat #'regexp-quote words "\\W+")
                     (cond ((string-match-p "\\W\\'" string) "\\W+") ((not lax) "\\>")))))))

(defun word-search-forward (string &optional bound noerror count)
  "Search forward for the words of STRING. BOUND, NOERROR and COUNT are as for `search-forward'."
  (interactive "sWord search: ")
  (re-search-forward (word-search-regexp string) bound noerror count))

(defun word-search-backward (string &optional bound noerror count)
  "Search backward for the words of STRING. BOUND, NOERROR and COUNT are as for `search-backward'."
  (interactive "sWord search backward: ")
  (re-search-backward (word-search-regexp string) bound noerror count))

(defun word-search-forward-lax (string &optional bound noerror count)
  "Like `word-search-forward' with BOUND, NOERROR and COUNT, but STRING may end in the middle of a word."
  (re-search-forward (word-search-regexp string t) bound noerror count))

(defun word-search-backward-lax (string &optional bound noerror count)
  "Like `word-search-backward' with BOUND, NOERROR and COUNT, but STRING may end in the middle of a word."
  (re-search-backward (word-search-regexp string t) bound noerror count))

(defun isearch-no-upper-case-p (string regexp-flag)
  "Return t if STRING has no capitals; with REGEXP-FLAG, those after a backslash do not count."
  (let ((case-fold-search nil)
        (plain (if regexp-flag (replace-regexp-in-string "\\\\." "" string) string)))
    (not (string-match-p (if regexp-flag "[[:upper:]]\\|\\[:\\(?:upp\\|low\\)er:]" "[[:upper:]]") plain))))

(defun internal--replace-in-region (regexp replacement literal start end)
  "Replace REGEXP by REPLACEMENT, which may be LITERAL, from START to END. Return the count, or nil for none."
  (when (and start (< start (point-min))) (error "Start before start of buffer"))
  (when (and end (> end (point-max))) (error "End after end of buffer"))
  (save-excursion
    (with-restriction (or start (point)) (or end (point-max))
      (goto-char (point-min))
      (let ((case-fold-search nil) (count 0) done)
        (while (and (not done) (re-search-forward regexp nil t))
          (let ((empty (= (match-beginning 0) (point))))
            (replace-match replacement t literal)
            (setq count (1+ count))
            (when empty (if (eobp) (setq done t) (forward-char)))))
        (and (> count 0) count)))))

(defun replace-regexp-in-region (regexp replacement &optional start end)
  "Replace the matches for REGEXP by REPLACEMENT from START, by default point, to END. Return their number, or nil."
  (internal--replace-in-region regexp replacement nil start end))

(defun replace-string-in-region (string replacement &optional start end)
  "Replace each STRING by REPLACEMENT from START, by default point, to END. Return their number, or nil."
  (internal--replace-in-region (regexp-quote string) replacement t start end))

(defun regexp-opt-depth (regexp)
  "Return the number of groups in REGEXP that are numbered by their place."
  (string-match-p regexp "")
  (let ((outside (replace-regexp-in-string "\\\\[^(]\\|\\[\\^?]?\\(?:\\[:[a-z]+:]\\|[^]]\\)*]" "" regexp)))
    (1- (length (split-string (concat outside " ") "\\\\([^?]")))))

(defun subregexp-context-p (regexp pos &optional start)
  "Return non-nil if POS in REGEXP is outside brackets and counts, and not after a backslash. Parse from START."
  (condition-case failure
      (progn (string-match-p (substring regexp start pos) "") t)
    (invalid-regexp (not (member (cadr failure) '("Unmatched [ or [^" "Unmatched \\{" "Trailing backslash"))))))
