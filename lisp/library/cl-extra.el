;;; cl-extra.el --- Another name for cl-lib  -*- lexical-binding: t -*-

(require 'cl-lib)
