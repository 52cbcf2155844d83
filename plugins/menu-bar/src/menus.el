;;; menus.el --- The declarations of the global menus  -*- lexical-binding: t -*-

(defvar menu-bar-search-menu
  '(keymap
    "Search"
    (isearch-forward menu-item "String Forward..." isearch-forward)
    (isearch-backward menu-item "String Backward..." isearch-backward)
    (isearch-forward-regexp menu-item "Regexp Forward..." isearch-forward-regexp)
    (isearch-backward-regexp menu-item "Regexp Backward..." isearch-backward-regexp)
    (occur menu-item "List Matching Lines..." occur))
  "The Search menu.")

(defvar menu-bar-file-menu
  '(keymap
    "File"
    (new-file menu-item "Visit New File..." find-file)
    (dired menu-item "Open Directory..." dired)
    (insert-file menu-item "Insert File..." insert-file :enable (not buffer-read-only))
    (kill-buffer menu-item "Close" kill-current-buffer)
    (separator-4 "--")
    (save-buffer menu-item "Save" save-buffer :enable (buffer-modified-p))
    (write-file menu-item "Save As..." write-file)
    (revert-buffer menu-item "Revert Buffer" revert-buffer :enable buffer-file-name)
    (separator-8 "--")
    (new-window-below menu-item "New Window Below" split-window-below)
    (new-window-on-right menu-item "New Window on Right" split-window-right)
    (one-window menu-item "Remove Other Windows" delete-other-windows :enable (not (one-window-p t)))
    (separator-12 "--")
    (make-frame menu-item "New Frame" make-frame-command)
    (delete-this-frame menu-item "Delete Frame" delete-frame :enable (cdr (frame-list)))
    (make-tab menu-item "New Tab" tab-new)
    (close-tab menu-item "Close Tab" tab-close :enable (cdr (tab-bar-tabs)))
    (separator-17 "--")
    (exit-emacs menu-item "Quit" save-buffers-kill-terminal))
  "The File menu.")

(defvar menu-bar-edit-menu
  `(keymap
    "Edit"
    (undo menu-item "Undo" undo :enable (not buffer-read-only))
    (undo-redo menu-item "Redo" undo-redo :enable (not buffer-read-only))
    (separator-2 "--")
    (cut menu-item "Cut" kill-region :enable (and (use-region-p) (not buffer-read-only)))
    (copy menu-item "Copy" kill-ring-save :enable (use-region-p))
    (paste menu-item "Paste" yank :enable (not buffer-read-only))
    (mark-whole-buffer menu-item "Select All" mark-whole-buffer)
    (separator-7 "--")
    (search menu-item "Search" ,menu-bar-search-menu)
    (query-replace menu-item "Replace..." query-replace :enable (not buffer-read-only))
    (query-replace-regexp menu-item "Replace Regexp..." query-replace-regexp :enable (not buffer-read-only))
    (goto-line menu-item "Go to Line..." goto-line)
    (separator-12 "--")
    (bookmark-set menu-item "Set Bookmark..." bookmark-set)
    (bookmark-jump menu-item "Jump to Bookmark..." bookmark-jump)
    (fill menu-item "Fill Paragraph" fill-paragraph :enable (not buffer-read-only)))
  "The Edit menu.")

(defvar menu-bar-options-menu
  '(keymap
    "Options"
    (transient-mark-mode menu-item "Highlight Active Region" transient-mark-mode
     :button (:toggle . (bound-and-true-p transient-mark-mode)))
    (show-paren-mode menu-item "Highlight Matching Parentheses" show-paren-mode
     :button (:toggle . (bound-and-true-p show-paren-mode)))
    (toggle-truncate-lines menu-item "Truncate Long Lines" toggle-truncate-lines
     :button (:toggle . (bound-and-true-p truncate-lines)))
    (visual-line-mode menu-item "Wrap at Words" visual-line-mode
     :button (:toggle . (bound-and-true-p visual-line-mode)))
    (separator-4 "--")
    (global-display-line-numbers-mode menu-item "Line Numbers" global-display-line-numbers-mode
     :button (:toggle . (bound-and-true-p global-display-line-numbers-mode)))
    (column-number-mode menu-item "Column Number" column-number-mode
     :button (:toggle . (bound-and-true-p column-number-mode)))
    (menu-bar-mode menu-item "Menu Bar" menu-bar-mode :button (:toggle . (bound-and-true-p menu-bar-mode)))
    (tab-bar-mode menu-item "Tab Bar" tab-bar-mode :button (:toggle . (bound-and-true-p tab-bar-mode)))
    (xterm-mouse-mode menu-item "Use the Mouse" xterm-mouse-mode
     :button (:toggle . (bound-and-true-p xterm-mouse-mode)))
    (separator-10 "--")
    (customize-themes menu-item "Choose a Theme" customize-themes)
    (customize menu-item "Customize" customize))
  "The Options menu.")

(defvar menu-bar-tools-menu
  '(keymap
    "Tools"
    (grep menu-item "Search Files (Grep)..." grep)
    (compile menu-item "Compile..." compile)
    (shell menu-item "Shell Command..." shell-command)
    (shell-command-on-region menu-item "Shell Command on Region..." shell-command-on-region :enable (mark t))
    (separator-4 "--")
    (ispell-buffer menu-item "Check Spelling" ispell-buffer)
    (count-words menu-item "Count Words" count-words)
    (eval-expression menu-item "Evaluate Lisp..." eval-expression)
    (list-processes menu-item "List Processes" list-processes))
  "The Tools menu.")

(defvar menu-bar-help-menu
  '(keymap
    "Help"
    (describe-key menu-item "Describe Key..." describe-key)
    (describe-function menu-item "Describe Function..." describe-function)
    (describe-variable menu-item "Describe Variable..." describe-variable)
    (describe-mode menu-item "Describe Modes" describe-mode)
    (describe-bindings menu-item "List Key Bindings" describe-bindings)
    (separator-5 "--")
    (apropos-command menu-item "Find Commands by Name..." apropos-command)
    (view-echo-area-messages menu-item "Show Messages" view-echo-area-messages)
    (help-for-help menu-item "Help on Help" help-for-help))
  "The Help menu.")

(define-key global-map [menu-bar]
  `(keymap
    (file "File" . ,menu-bar-file-menu)
    (edit "Edit" . ,menu-bar-edit-menu)
    (options "Options" . ,menu-bar-options-menu)
    (buffer menu-item "Buffers"
            (keymap
             (command-separator "--")
             (next-buffer menu-item "Next Buffer" next-buffer)
             (previous-buffer menu-item "Previous Buffer" previous-buffer)
             (select-named-buffer menu-item "Select Named Buffer..." switch-to-buffer)
             (list-all-buffers menu-item "List All Buffers" list-buffers))
            :filter menu-bar--with-buffers)
    (tools "Tools" . ,menu-bar-tools-menu)
    (help-menu "Help" . ,menu-bar-help-menu)
    (mouse-1 . menu-bar-open-mouse)))
