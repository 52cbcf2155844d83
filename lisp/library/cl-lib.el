;;; cl-lib.el --- Common Lisp's facilities  -*- lexical-binding: t -*-

(require 'gv)
(require 'cl-arguments)
(require 'cl-control)
(require 'cl-types)
(require 'cl-numbers)
(require 'cl-lists)
(require 'cl-seq)

(provide 'cl-macs)
(provide 'cl-extra)
(provide 'cl-lib)
