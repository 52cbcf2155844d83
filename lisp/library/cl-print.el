;;; cl-print.el --- Printing that methods can extend  -*- lexical-binding: t -*-

(require 'cl-lib)

(cl-defgeneric cl-print-object (object stream)
  "Print OBJECT to STREAM for a person to read."
  (prin1 object stream))

(defun cl-print--elements (elements stream)
  "Print the list ELEMENTS to STREAM, with spaces between them and without brackets."
  (cl-loop for tail on elements for count from 0
           unless (zerop count) do (princ " " stream)
           if (and print-length (>= count print-length)) return (princ "..." stream)
           do (cl-print-object (car tail) stream)
           unless (listp (cdr tail)) do (princ " . " stream) (cl-print-object (cdr tail) stream)))

(cl-defmethod cl-print-object ((object cons) stream)
  (if (or (and (memq (car object) '(quote function \` \, \,@)) (length= (cdr-safe object) 1))
          (consp (nthcdr (safe-length object) object)))
      (prin1 object stream)
    (princ "(" stream)
    (cl-print--elements object stream)
    (princ ")" stream)))

(cl-defmethod cl-print-object ((object vector) stream)
  (princ "[" stream)
  (cl-print--elements (append object nil) stream)
  (princ "]" stream))

(cl-defmethod cl-print-object ((object record) stream)
  (if-let* ((slots (and (symbolp (type-of object)) (get (type-of object) 'cl--struct-slots))))
      (progn (princ (format "#s(%S" (type-of object)) stream)
             (cl-loop for (name) in (cdr slots) for index from 1
                      do (princ (format " :%s " name) stream) (cl-print-object (aref object index) stream))
             (princ ")" stream))
    (prin1 object stream)))

;;;###autoload
(defun cl-prin1 (object &optional stream)
  "Print OBJECT to STREAM with `cl-print-object'."
  (cl-print-object object stream)
  object)

;;;###autoload
(defun cl-prin1-to-string (object)
  "Return what `cl-prin1' prints for OBJECT."
  (with-output-to-string (cl-prin1 object standard-output)))

(provide 'cl-print)
