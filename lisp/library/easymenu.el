;;; easymenu.el --- Defining menus  -*- lexical-binding: t -*-

(defun easy-menu--properties (items)
  "Return a cons of the keywords at the start of ITEMS, as a `menu-item' has them, and the rest of ITEMS."
  (let (properties)
    (while (keywordp (car items))
      (let ((key (pop items)) (value (pop items)))
        (setq properties `(,@properties ,(or (cdr (assq key '((:active . :enable) (:included . :visible)))) key) ,value))))
    (cons properties items)))

(defun easy-menu--entry (item)
  "Return the keymap entry for ITEM: a separator or label string, a vector for a command, or a submenu."
  (cond ((stringp item) `(,(if (string-match-p "\\`-*\\'" item) (make-symbol item) (intern item)) menu-item ,item))
        ((keymapp item) (let ((name (or (keymap-prompt item) ""))) `(,(intern name) menu-item ,name ,item)))
        ((consp item) `(,(intern (car item)) menu-item ,(car item) ,(easy-menu-create-menu (car item) (cdr item))
                        ,@(car (easy-menu--properties (cdr item)))))
        (t (let* ((name (aref item 0)) (action (aref item 1)) (rest (nthcdr 2 (append item nil)))
                  (properties (if (keywordp (car rest)) (car (easy-menu--properties rest)) (and rest (not (eq (car rest) t)) `(:enable ,(car rest)))))
                  (style (plist-get properties :style)))
             `(,(intern (format "%s" name)) menu-item ,(or (plist-get properties :label) name)
               ,(if (or (symbolp action) (commandp action) (keymapp action)) action (eval `(lambda () (interactive) ,action) t))
               ,@properties
               ,@(and (memq style '(toggle radio)) `(:button (,(intern (format ":%s" style)) . ,(plist-get properties :selected)))))))))

;;;###autoload
(defun easy-menu-create-menu (menu-name menu-items)
  "Return a keymap for the menu MENU-NAME with MENU-ITEMS."
  `(keymap ,@(and menu-name (list menu-name)) ,@(mapcar #'easy-menu--entry (remq nil (cdr (easy-menu--properties menu-items))))))

;;;###autoload
(defun easy-menu-do-define (symbol maps _doc menu)
  "Put MENU in the menu bar of MAPS, a keymap or a list of them, and in the variable SYMBOL unless that is nil."
  (let ((entry (easy-menu--entry menu)))
    (when symbol (set symbol (nth 3 entry)))
    (dolist (map (if (keymapp maps) (list maps) maps))
      (define-key map (vector 'menu-bar (intern (downcase (car menu)))) (cdr entry)))))

;;;###autoload
(defmacro easy-menu-define (symbol maps doc menu)
  "Define MENU, a name and items, in the menu bar of MAPS and as the variable SYMBOL with DOC.
An item is a vector [NAME COMMAND ENABLE] or [NAME COMMAND KEYWORDS...], a string, or a list for a submenu."
  (declare (indent defun) (doc-string 3))
  `(progn ,@(and symbol `((defvar ,symbol nil ,doc))) (easy-menu-do-define ',symbol ,maps ,doc ,menu)))

(defun easy-menu--find (map name)
  "Return the entry of MAP for the item NAME, or nil."
  (assoc name (cdr map) (lambda (key name) (string-equal-ignore-case (format "%s" key) (format "%s" name)))))

(defun easy-menu-get-map (map path &optional _to-modify)
  "Return the submenu of MAP, by default the menu bar, that the names in PATH lead to, making any that are missing."
  (when (null map) (setq map (current-global-map) path (cons "menu-bar" path)))
  (when (symbolp map) (setq map (if (keymapp map) (indirect-function map) (symbol-value map))))
  (dolist (name path map)
    (setq name (format "%s" name))
    (unless (easy-menu--find map name) (define-key-after map (vector (intern name)) `(menu-item ,name ,(make-sparse-keymap name))))
    (setq map (lookup-key map (vector (car (easy-menu--find map name)))))))

;;;###autoload
(defun easy-menu-add-item (map path item &optional before)
  "Add ITEM to the menu at PATH in MAP: in the place of its namesake, before the item BEFORE, or last."
  (let* ((tail (easy-menu-get-map map path)) (entry (easy-menu--entry item))
         (old (easy-menu--find tail (car entry))) (next (and before (easy-menu--find tail before))))
    (if old
        (setcdr old (cdr entry))
      (while (and (cdr tail) (not (memq (cadr tail) (list next 'keymap)))) (setq tail (cdr tail)))
      (setcdr tail (cons entry (cdr tail))))))

;;;###autoload
(defun easy-menu-item-present-p (map path name)
  "Return non-nil if the menu at PATH in MAP has an item called NAME."
  (easy-menu--find (easy-menu-get-map map path) name))

;;;###autoload
(defun easy-menu-remove-item (map path name)
  "Remove the item NAME from the menu at PATH in MAP, and return its entry."
  (let* ((menu (easy-menu-get-map map path)) (entry (easy-menu--find menu name))) (delq entry menu) entry))

;;;###autoload
(defun easy-menu-change (path name items &optional before map)
  "Make ITEMS the submenu NAME of the menu at PATH in MAP, placing a new one before BEFORE."
  (easy-menu-add-item map path (cons name items) before))

;;;###autoload
(defun easy-menu-add (_menu &optional _map)
  "Do nothing: a menu is there as soon as its keymap is in force."
  nil)

(provide 'easymenu)
