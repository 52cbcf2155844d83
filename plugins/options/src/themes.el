;;; themes.el --- Declaring a theme  -*- lexical-binding: t -*-

(defmacro deftheme (theme &optional doc &rest properties)
  "Declare THEME, with the docstring DOC. PROPERTIES may give its `:family', `:kind' and `:background-mode'."
  (declare (doc-string 2) (indent 1))
  `(custom-declare-theme ',theme (custom-make-theme-feature ',theme) ,doc (list ,@properties)))
