(global-set-key [f12]
                (lambda ()
                  (interactive)
                  (let ((printed (prin1-to-string FORM))
                        (coding-system-for-write 'utf-8-unix))
                    (write-region printed nil FILE nil 'quiet))))
