;;; -*- lexical-binding: t -*-
(let ((forms '(FORMS
               ))
      (result nil))
  (condition-case failure
      (while forms
        (setq result (eval (pop forms) t)))
    (error (setq result (list :signal failure))))
  (princ "\n=> ")
  (prin1 result))
