;;; ert.el --- Defining and running tests  -*- lexical-binding: t -*-

(require 'cl-lib)

(define-error 'ert-test-failed "Test failed")
(define-error 'ert-test-skipped "Test skipped")
(define-error 'ert-test-unbound "Test is not defined")

(cl-defstruct ert-test name documentation body most-recent-result (expected-result-type :passed) tags file-name)
(cl-defstruct ert-test-result duration)
(cl-defstruct (ert-test-passed (:include ert-test-result)))
(cl-defstruct (ert-test-result-with-condition (:include ert-test-result)) condition backtrace infos)
(cl-defstruct (ert-test-failed (:include ert-test-result-with-condition)))
(cl-defstruct (ert-test-skipped (:include ert-test-result-with-condition)))
(cl-defstruct ert--stats tests)

(defvar ert--running-tests nil "The tests that are running, innermost first.")
(defvar ert--infos nil "The messages of the `ert-info' forms in progress.")
(defvar ert-quiet nil "Non-nil means that a batch run reports only the unexpected results and the summary.")

(defun ert-test-boundp (symbol) "Return t if SYMBOL names a test." (and (get symbol 'ert--test) t))
(defun ert-get-test (symbol) "Return the test that SYMBOL names." (or (get symbol 'ert--test) (signal 'ert-test-unbound (list symbol))))
(defun ert-set-test (symbol definition) "Make SYMBOL name the test DEFINITION." (put symbol 'ert--test definition))
(defun ert-make-test-unbound (symbol) "Make SYMBOL name no test." (put symbol 'ert--test nil) symbol)
(defun ert-running-test () "Return the test that is running, or nil." (car (last ert--running-tests)))
(defun ert-fail (data) "Make the test fail, showing DATA." (signal 'ert-test-failed (list data)))
(defun ert-skip (data) "Skip the rest of the test, showing DATA." (signal 'ert-test-skipped (list data)))
(defun ert-pass () "End the test as passed." (throw 'ert--pass nil))

;;;###autoload
(defmacro ert-deftest (name _arglist &rest docstring-keys-and-body)
  "Define the test NAME. DOCSTRING-KEYS-AND-BODY may start with a docstring, `:expected-result' and `:tags'."
  (declare (indent 2) (doc-string 3))
  (let* ((body docstring-keys-and-body) (doc (and (stringp (car body)) (pop body))) keys)
    (while (keywordp (car body)) (setq keys (plist-put keys (pop body) (pop body))))
    `(progn (ert-set-test ',name (make-ert-test :name ',name :documentation ,doc :tags ,(plist-get keys :tags) :file-name ,(macroexp-file-name)
                                                :expected-result-type ,(or (plist-get keys :expected-result) :passed)
                                                :body (lambda () ,@body nil)))
            ',name)))

(defun ert--assertion (whole form verdict)
  "Return the code for the assertion WHOLE about FORM. VERDICT makes it from the forms for its value and its report."
  (let ((form (macroexpand form macroexpand-all-environment)) (value (make-symbol "value")) (args (make-symbol "args")))
    (if (and (consp form) (symbolp (car form)) (not (special-form-p (car form))))
        `(let* ((,args (list ,@(cdr form))) (,value (apply #',(car form) ,args)))
           ,(funcall verdict value `(list ',whole :form (cons ',(car form) ,args) :value ,value)))
      `(let ((,value ,form)) ,(funcall verdict value `(list ',whole :form ',form :value ,value))))))

(defmacro should (form)
  "Return the value of FORM, and fail the test if it is nil."
  (ert--assertion `(should ,form) form (lambda (value report) `(or ,value (ert-fail ,report)))))

(defmacro should-not (form)
  "Fail the test unless the value of FORM is nil."
  (ert--assertion `(should-not ,form) form (lambda (value report) `(and ,value (ert-fail ,report)))))

(defmacro skip-unless (form)
  "Skip the test unless FORM is non-nil; an error in it skips the test too."
  `(unless (ignore-errors ,form) (ert-skip '((skip-unless ,form) :form ,form :value nil))))

(defmacro skip-when (form)
  "Skip the test if FORM is non-nil or signals an error."
  `(when (condition-case nil ,form (error t)) (ert-skip '((skip-when ,form) :form ,form :value t))))

(defun ert--expect-error (whole function type exclude-subtypes)
  "Return the error that FUNCTION signals, failing with WHOLE unless it is of TYPE, exactly so if EXCLUDE-SUBTYPES."
  (let ((report (list whole :form (cadr whole))) (types (ensure-list (or type 'error))))
    (condition-case err (funcall function)
      (:success (ert-fail `(,@report :value ,err :fail-reason "did not signal an error")))
      (error (if (seq-intersection types (if exclude-subtypes (list (car err)) (get (car err) 'error-conditions)))
                 err
               (ert-fail `(,@report :condition ,err :fail-reason "the error signaled did not have the expected type")))))))

(defmacro should-error (form &rest keys)
  "Return the error that FORM signals, and fail the test if there is none. KEYS may give `:type' and `:exclude-subtypes'."
  `(ert--expect-error '(should-error ,form ,@keys) (lambda () ,form) ,(plist-get keys :type) ,(plist-get keys :exclude-subtypes)))

(defmacro ert-info (spec &rest body)
  "Evaluate BODY; if the test fails in it, show the message in SPEC, (MESSAGE [:prefix PREFIX])."
  (declare (indent 1))
  `(let ((ert--infos (cons (cons ,(or (plist-get (cdr spec) :prefix) "Info: ") ,(car spec)) ert--infos))) ,@body))

(defun ert-run-test (ert-test)
  "Run ERT-TEST, and return its result."
  (let* ((start (float-time)) (ert--running-tests (cons ert-test ert--running-tests)) (ert--infos nil)
         (result (catch 'ert--end
                   (handler-bind (((error quit)
                                   (lambda (err)
                                     (throw 'ert--end (funcall (if (eq (car err) 'ert-test-skipped) #'make-ert-test-skipped #'make-ert-test-failed)
                                                               :condition err :infos ert--infos :backtrace (cdr (backtrace-frames)))))))
                     (let ((lexical-binding t)) (with-temp-buffer (catch 'ert--pass (funcall (ert-test-body ert-test)))))
                     (make-ert-test-passed)))))
    (setf (ert-test-result-duration result) (- (float-time) start))
    (setf (ert-test-most-recent-result ert-test) result)))

(defun ert-test-result-type-p (result result-type)
  "Return non-nil if RESULT is of RESULT-TYPE: `:passed', `:failed', `:skipped', t, or a combination."
  (let ((holds (lambda (type) (ert-test-result-type-p result type))))
    (pcase-exhaustive result-type
      ((or 'nil 't) result-type) (:passed (ert-test-passed-p result)) (:failed (ert-test-failed-p result))
      (:skipped (ert-test-skipped-p result)) (`(and . ,types) (seq-every-p holds types)) (`(or . ,types) (seq-some holds types))
      (`(not ,type) (not (funcall holds type))) (`(satisfies ,predicate) (funcall predicate result)))))

(defun ert-test-result-expected-p (test result)
  "Return non-nil if RESULT is what TEST expects, or it was skipped."
  (or (ert-test-skipped-p result) (ert-test-result-type-p result (ert-test-expected-result-type test))))

(defun ert-select-tests (selector universe)
  "Return the tests in UNIVERSE, a list or t for all, that SELECTOR picks."
  (when (eq universe t)
    (setq universe nil)
    (mapatoms (lambda (symbol) (when (ert-test-boundp symbol) (push (ert-get-test symbol) universe))))
    (setq universe (sort universe :key #'ert-test-name)))
  (let ((having (lambda (predicate) (seq-filter predicate universe))))
    (pcase-exhaustive selector
      ('nil nil) ('t universe)
      (:new (seq-remove #'ert-test-most-recent-result universe))
      ((or :passed :failed) (funcall having (lambda (test) (ert-test-result-type-p (ert-test-most-recent-result test) selector))))
      (:expected (funcall having (lambda (test) (ert-test-result-expected-p test (ert-test-most-recent-result test)))))
      (:unexpected (ert-select-tests '(not :expected) universe))
      ((pred stringp) (funcall having (lambda (test) (string-match-p selector (symbol-name (ert-test-name test))))))
      ((pred ert-test-p) (list selector))
      ((pred symbolp) (list (ert-get-test selector)))
      (`(,(or 'member 'eql) . ,tests) (mapcan (lambda (test) (ert-select-tests test universe)) tests))
      (`(and . ,selectors) (seq-reduce (lambda (tests selector) (ert-select-tests selector tests)) selectors universe))
      (`(or . ,selectors) (seq-uniq (seq-mapcat (lambda (selector) (ert-select-tests selector universe)) selectors) #'eq))
      (`(not ,selector) (seq-difference universe (ert-select-tests selector universe) #'eq))
      (`(tag ,tag) (funcall having (lambda (test) (member tag (ert-test-tags test)))))
      (`(satisfies ,predicate) (funcall having predicate)))))

(defun ert--outcome (test)
  "Return `skipped', `expected' or `unexpected' for the last run of TEST."
  (let ((result (ert-test-most-recent-result test)))
    (cond ((ert-test-skipped-p result) 'skipped) ((ert-test-result-expected-p test result) 'expected) (t 'unexpected))))

(defun ert--with-outcome (stats outcome) "Return the tests in STATS with OUTCOME." (mapcan (lambda (entry) (and (eq (cdr entry) outcome) (list (car entry)))) (ert--stats-tests stats)))
(defun ert-stats-total (stats) "Return the number of tests in STATS." (length (ert--stats-tests stats)))
(defun ert-stats-completed (stats) "Return how many tests in STATS have ended." (seq-count #'cdr (ert--stats-tests stats)))
(defun ert-stats-completed-expected (stats) "Return how many tests in STATS had the expected result." (length (ert--with-outcome stats 'expected)))
(defun ert-stats-completed-unexpected (stats) "Return how many tests in STATS did not." (length (ert--with-outcome stats 'unexpected)))
(defun ert-stats-skipped (stats) "Return how many tests in STATS were skipped." (length (ert--with-outcome stats 'skipped)))

(defun ert--word (test)
  "Return the word for the last result of TEST, in capitals if it was not expected."
  (let ((word (substring (symbol-name (type-of (ert-test-most-recent-result test))) (length "ert-test-"))))
    (if (eq (ert--outcome test) 'unexpected) (upcase word) word)))

(defun ert--explain (test result)
  "Report the unexpected RESULT of TEST."
  (if (ert-test-passed-p result)
      (message "Test %S passed unexpectedly" (ert-test-name test))
    (let ((print-length 10) (print-level 5))
      (message "Test %S backtrace:" (ert-test-name test))
      (dolist (line (string-lines (backtrace-to-string (ert-test-result-with-condition-backtrace result)) t))
        (message "%s" (string-limit line 70)))
      (dolist (info (reverse (ert-test-result-with-condition-infos result)))
        (message "    %s%s" (car info) (if (functionp (cdr info)) (funcall (cdr info)) (cdr info)))))
    (message "Test %S condition:\n    %S" (ert-test-name test) (ert-test-result-with-condition-condition result))))

(defun ert-run-tests (selector listener &optional _interactively)
  "Run the tests that SELECTOR picks, and return the statistics.
LISTENER is called with an event and the statistics: `run-started', `test-started' with the test, `test-ended' with
the test and its result, and `run-ended' with nil."
  (let* ((tests (ert-select-tests selector t)) (stats (make-ert--stats :tests (mapcar #'list tests))))
    (funcall listener 'run-started stats)
    (dolist (entry (ert--stats-tests stats))
      (funcall listener 'test-started stats (car entry))
      (let ((result (ert-run-test (car entry))))
        (setcdr entry (ert--outcome (car entry)))
        (funcall listener 'test-ended stats (car entry) result)))
    (funcall listener 'run-ended stats nil)
    stats))

(defun ert--report-test (stats test result)
  "Report RESULT of TEST, the latest of STATS to end."
  (when (eq (ert--outcome test) 'unexpected) (ert--explain test result))
  (unless ert-quiet
    (let ((total (number-to-string (ert-stats-total stats))) (count (number-to-string (ert-stats-completed stats))))
      (message "%9s  %s/%s  %S (%f sec)" (ert--word test) (string-pad count (length total) nil t) total
               (ert-test-name test) (ert-test-result-duration result)))))

;;;###autoload
(defun ert-run-tests-batch (&optional selector)
  "Run the tests that SELECTOR picks, by default all, reporting through `message'. Return the statistics."
  (let* ((start (float-time)) (now (lambda () (format-time-string "%F %T%z")))
         (stats (ert-run-tests
                 (or selector t)
                 (lambda (event stats &rest details)
                   (pcase event
                     ('run-started
                      (message "Running %d tests (%s, selector `%S')" (ert-stats-total stats) (funcall now) (or selector t)))
                     ('test-ended (apply #'ert--report-test stats details))))))
         (total (ert-stats-total stats)))
    (let ((known (seq-count (lambda (test) (ert-test-failed-p (ert-test-most-recent-result test))) (ert--with-outcome stats 'expected))))
      (message "\nRan %d tests, %d results as expected, %d unexpected%s (%s, %f sec)%s\n" total (ert-stats-completed-expected stats)
               (ert-stats-completed-unexpected stats) (if (> (ert-stats-skipped stats) 0) (format ", %d skipped" (ert-stats-skipped stats)) "")
               (funcall now) (- (float-time) start) (if (> known 0) (format "\n%d expected failures" known) "")))
    (dolist (outcome '(unexpected skipped) stats)
      (when-let* ((tests (ert--with-outcome stats outcome)))
        (message "%d %s results:\n%s" (length tests) outcome
                 (mapconcat (lambda (test) (format "%9s  %S\n" (upcase (ert--word test)) (ert-test-name test))) tests))))))

;;;###autoload
(defun ert-run-tests-batch-and-exit (&optional selector)
  "Run the tests that SELECTOR picks, and exit: with 0 if all went as expected, 1 if not, and 2 if they could not run."
  (kill-emacs (condition-case err (min 1 (ert-stats-completed-unexpected (ert-run-tests-batch selector)))
                (error (message "Error running tests: %s" (error-message-string err)) 2))))

;;;###autoload
(defun ert (selector &rest _options)
  "Run the tests that SELECTOR picks. The report is in *Messages*."
  (interactive "xRun tests: ")
  (ert-run-tests-batch selector))

(defalias 'ert-equal-including-properties #'equal-including-properties)

(provide 'ert)
