;;; inline.el --- The feature that `define-inline' belongs to  -*- lexical-binding: t -*-

(require 'bytecomp)
(provide 'inline)
