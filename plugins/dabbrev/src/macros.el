;;; macros.el --- Making commands like `hippie-expand'  -*- lexical-binding: t -*-

(defmacro make-hippie-expand-function (try-list &optional verbose)
  "Make a command like `hippie-expand' that uses the functions in TRY-LIST. VERBOSE has it name the one that served."
  `(lambda (arg)
     (interactive "P")
     (let ((hippie-expand-try-functions-list ,try-list) (hippie-expand-verbose ,verbose))
       (hippie-expand arg))))
