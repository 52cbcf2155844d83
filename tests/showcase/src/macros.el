;;; macros.el --- The showcase's macro  -*- lexical-binding: t -*-

(defmacro showcase-twice (form)
  "Evaluate FORM twice."
  `(progn ,form ,form))
