;;; guards.el --- Keep the library closed while ordinary characters are typed  -*- lexical-binding: t -*-

(defun electric-indent-post-self-insert-function ()
  "Indent if the character just typed calls for it; see `electric-indent-mode'."
  (when (and electric-indent-mode (or electric-indent-functions (memq last-command-event electric-indent-chars)))
    (electric-indent--after-typing)))

(defun blink-paren-post-self-insert-function ()
  "Call `blink-paren-function' if the character just typed closes a list."
  (when (and (characterp last-command-event) (eq (char-syntax last-command-event) ?\))
             blink-paren-function (not executing-kbd-macro) (not noninteractive))
    (funcall blink-paren-function)))
