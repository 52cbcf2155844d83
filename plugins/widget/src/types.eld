;; The standard types of widget, each as (NAME PARENT DOC PROPERTIES...).

(default nil "What every widget inherits."
  :value-to-internal widget--same-value :value-to-external widget--same-value :copy identity :offset 0
  :button-prefix widget-button-prefix :button-suffix widget-button-suffix :create widget-default-create
  :format-handler widget-default-format-handler :button-face-get widget-default-button-face-get
  :sample-face-get widget-default-sample-face-get :delete widget-default-delete :value-delete ignore
  :value-set widget-default-value-set :value-inline widget-default-value-inline :validate ignore
  :default-get widget-default-default-get :menu-tag-get widget-default-menu-tag-get :active widget-default-active
  :activate widget-specify-active :deactivate widget-default-deactivate :mouse-down-action ignore
  :action widget-default-action :notify widget-default-notify :prompt-value widget-default-prompt-value
  :completions-function widget-default-completions)

;;; Labels and buttons

(item default "A constant."
  :format "%t\n" :convert-widget widget-value-convert-widget :value-create widget-item-value-create
  :value-get widget-value-value-get :match widget-item-match :match-inline widget-item-match-inline
  :action widget-item-action)
(choice-item item "A constant that invokes its parent." :format "%[%t%] \n" :action widget-parent-action)
(push-button item "A button."
  :format "%[%v%]" :button-prefix "" :button-suffix "" :value-create widget-push-button-value-create)
(link item "A link." :format "%[%t%]" :button-prefix widget-link-prefix :button-suffix widget-link-suffix)
(info-link link "A link to a node of a manual." :action widget--follow-link :opener info)
(url-link link "A link to a web page." :action widget--follow-link :opener browse-url)
(file-link link "A link to a file." :action widget--follow-link :opener find-file)
(function-link link "A link to a function's help." :action widget--follow-link :opener describe-function)
(variable-link link "A link to a variable's help." :action widget--follow-link :opener describe-variable)
(face-link link "A link to a face's help." :action widget--follow-link :opener describe-face)
(emacs-library-link link "A link to a library's source." :action widget--follow-link :opener find-library)
(emacs-commentary-link emacs-library-link "A link to the commentary in a library's source.")
(toggle item "A switch."
  :format "%[%v%]\n" :on "on" :off "off" :match always :value-create widget-toggle-value-create
  :action widget-toggle-action)
(checkbox toggle "A box to tick." :format "%[%v%]" :button-prefix "" :button-suffix "" :on "[X]" :off "[ ]")
(radio-button checkbox "The button of one alternative." :on "(*)" :off "( )" :action widget-radio-button-action)
(visibility checkbox "A button that shows or hides something." :on "Hide" :off "Show")
(insert-button push-button "A button that adds an entry." :tag "INS" :action widget-insert-button-action)
(delete-button push-button "A button that removes an entry." :tag "DEL" :action widget-delete-button-action)
(documentation-string item "A docstring, of which only the first line may be shown."
  :format "%v" :value-create widget-documentation-string-value-create :action widget-documentation-string-action)

;;; Fields

(editable-field default "A line of text to edit."
  :format "%v" :value "" :keymap widget-field-keymap :convert-widget widget-value-convert-widget
  :value-create widget-field-value-create :value-delete widget-field-value-delete :value-get widget-field-value-get
  :value-set widget-field-value-set :match widget-field-match :validate widget-field-validate :valid-regexp ""
  :error "Field's value doesn't match allowed forms" :action widget-field-action
  :prompt-value widget-field-prompt-value :prompt-history widget-field-history)
(text editable-field "Lines of text to edit." :format "%{%t%}: %v" :keymap widget-text-keymap)

;;; Containers

(group default "Several widgets, whose values make a list."
  :format "%v" :convert-widget widget-types-convert-widget :copy widget-types-copy
  :value-create widget-group-value-create :value-get widget-editable-list-value-get
  :default-get widget-group-default-get :validate widget-children-validate :match widget-group-match
  :match-inline widget-group-match-inline)
(menu-choice default "One of several alternatives, picked from a menu."
  :format "%[%t%]: %v" :tag "choice" :case-fold t :void (item :format "invalid (%t)\n")
  :convert-widget widget-types-convert-widget :copy widget-types-copy :value-create widget-choice-value-create
  :value-get widget-child-value-get :value-inline widget-child-value-inline :default-get widget-choice-default-get
  :action widget-choice-action :error "Make a choice" :validate widget-choice-validate :match widget-choice-match
  :match-inline widget-choice-match-inline :prompt-value widget-choice-prompt-value)
(radio-button-choice default "One of several alternatives, which are all shown."
  :format "%v" :entry-format "%b %v" :offset 4 :convert-widget widget-types-convert-widget :copy widget-types-copy
  :value-create widget-radio-value-create :value-get widget-radio-value-get :value-inline widget-radio-value-inline
  :default-get widget-choice-default-get :error "You must push one of the buttons" :validate widget-radio-validate
  :match widget-choice-match :match-inline widget-choice-match-inline :prompt-value widget-choice-prompt-value)
(checklist default "Any of several alternatives."
  :format "%v" :entry-format "%b %v" :offset 4 :convert-widget widget-types-convert-widget :copy widget-types-copy
  :value-create widget-checklist-value-create :value-get widget-checklist-value-get
  :validate widget-checklist-validate :match widget-group-match :match-inline widget-checklist-match-inline)
(option checklist "An element that may be left out." :inline t)
(editable-list default "Any number of entries of one type."
  :format "%v%i\n" :entry-format "%i %d %v" :offset 12 :convert-widget widget-types-convert-widget
  :copy widget-types-copy :format-handler widget-editable-list-format-handler
  :value-create widget-editable-list-value-create :value-get widget-editable-list-value-get
  :validate widget-children-validate :match widget-group-match :match-inline widget-editable-list-match-inline
  :insert-before widget-editable-list-insert-before :delete-at widget-editable-list-delete-at)

;;; The types of options

(const item "One value." :format "%t\n%d" :prompt-value widget-const-prompt-value)
(function-item const "One function, with its documentation."
  :format "%v\n%h" :documentation-property widget--function-documentation)
(variable-item const "One variable, with its documentation."
  :format "%v\n%h" :documentation-property variable-documentation)
(other const "Any value, which becomes this one if it is chosen." :tag "Other" :format "%t\n" :value other
  :match always)
(boolean toggle "True or false."
  :tag "Boolean" :format "%{%t%}: %[Toggle%]  %v\n" :on "on (non-nil)" :off "off (nil)"
  :button-prefix widget-push-button-prefix :button-suffix widget-push-button-suffix
  :match widget-restricted-sexp-match :match-alternatives (booleanp) :prompt-value widget-boolean-prompt-value)
(string editable-field "A string." :tag "String" :format "%{%t%}: %v")
(regexp string "A regular expression." :tag "Regexp" :match widget-regexp-match :validate widget-regexp-validate)
(file string "The name of a file."
  :tag "File" :completions completion-file-name-table :match widget--file-match :validate widget--match-validate
  :type-error "There is no such file" :prompt-value widget-file-prompt-value)
(directory file "The name of a directory." :tag "Directory")
(key string "Keys, as `keymap-set' takes them."
  :tag "Key" :match widget-restricted-sexp-match :match-alternatives (key-valid-p) :validate widget--match-validate
  :type-error "This is not a valid key sequence" :keymap widget-key-sequence-map)
(color string "The name or code of a colour."
  :tag "Color" :format "%{%t%}: %v (%{sample%})\n" :size 14 :value "black" :value-create widget-color-value-create
  :completions-function widget--color-completions :match widget-color-match :validate widget--match-validate
  :type-error "This is not a known color" :sample-face-get widget-color-sample-face-get :notify widget--sample-notify)
(character editable-field "A character."
  :tag "Character" :format "%{%t%}: %v\n" :size 1 :value 0 :valid-regexp "\\`\\(.\\|\n\\)\\'"
  :error "This field should contain a single character" :match widget-restricted-sexp-match
  :match-alternatives (characterp) :value-to-internal widget--character-to-internal
  :value-to-external widget--character-to-external)
(symbol editable-field "A symbol."
  :tag "Symbol" :format "%{%t%}: %v" :value nil :match widget-restricted-sexp-match :match-alternatives (symbolp)
  :completions obarray :value-to-internal widget--symbol-to-internal :value-to-external widget--symbol-to-external)
(variable symbol "The name of a variable." :tag "Variable" :prompt-match boundp)
(face symbol "The name of a face."
  :tag "Face" :format "%{%t%}: (%{sample%}) %v" :value default :prompt-match facep :match-alternatives (facep)
  :validate widget--match-validate :type-error "There is no such face" :sample-face-get widget-face-sample-face-get
  :notify widget--sample-notify)
(coding-system symbol "A coding system."
  :tag "Coding system" :value undecided :prompt-match coding-system-p :validate widget--coding-system-validate)
(fringe-bitmap symbol "The name of a bitmap for the fringe of a graphical frame." :tag "Fringe bitmap")
(sexp editable-field "Any value."
  :tag "Lisp expression" :format "%{%t%}: %v" :value nil :match always :validate widget-sexp-validate
  :value-to-internal widget-sexp-value-to-internal :value-to-external widget--sexp-to-external)
(restricted-sexp sexp "A value that passes one of the tests in `:match-alternatives'."
  :match widget-restricted-sexp-match :type-error "The specified value is not valid")
(integer restricted-sexp "An integer."
  :tag "Integer" :value 0 :match-alternatives (integerp) :type-error "This field should contain an integer")
(natnum restricted-sexp "An integer that is not negative."
  :tag "Integer (positive or zero)" :value 0 :match-alternatives (natnump)
  :type-error "This field should contain a nonnegative integer")
(number restricted-sexp "A number."
  :tag "Number" :value 0.0 :match-alternatives (numberp)
  :type-error "This field should contain a number (floating point or integer)")
(float restricted-sexp "A floating-point number."
  :tag "Floating point number" :value 0.0 :match-alternatives (floatp)
  :type-error "This field should contain a floating point number")
(function restricted-sexp "A function."
  :tag "Function" :value ignore :match-alternatives (functionp) :completions obarray :prompt-match fboundp
  :type-error "There is no such function")
(key-sequence restricted-sexp "Keys, as a string or a vector of events."
  :tag "Key sequence" :value [ignore] :match-alternatives (stringp vectorp) :keymap widget-key-sequence-map
  :validate widget--match-validate :value-to-internal widget-key-sequence-value-to-internal
  :value-to-external widget-key-sequence-value-to-external)
(list group "A list with an element of each type." :tag "List" :format "%{%t%}:\n%v")
(vector group "A vector with an element of each type."
  :tag "Vector" :format "%{%t%}:\n%v" :match widget-vector-match :value-to-internal widget--vector-to-internal
  :value-to-external widget--vector-to-external)
(cons group "A cons of two types."
  :tag "Cons-cell" :format "%{%t%}:\n%v" :match widget-cons-match :value-to-internal widget--cons-to-internal
  :value-to-external widget--cons-to-external)
(repeat editable-list "A list of elements of one type." :tag "Repeat" :format "%{%t%}:\n%v%i\n")
(set checklist "A list with at most one element of each type." :tag "Set" :format "%{%t%}:\n%v")
(choice menu-choice "A value of any one of the types."
  :tag "Choice" :format "%{%t%}: %[Value Menu%] %v" :button-prefix widget-push-button-prefix
  :button-suffix widget-push-button-suffix)
(radio radio-button-choice "Like `choice', with radio buttons." :tag "Choice" :format "%{%t%}:\n%v")
(alist list "An association list."
  :tag "Alist" :key-type (sexp :tag "Key") :value-type (sexp :tag "Value") :convert-widget widget-alist-convert-widget)
(plist list "A property list."
  :tag "Plist" :key-type (symbol :tag "Key") :value-type (sexp :tag "Value")
  :convert-widget widget-plist-convert-widget)
(hook list "A list of functions, or one function."
  :tag "Hook" :convert-widget custom-hook-convert-widget :match widget--hook-match
  :value-to-internal widget--hook-to-internal)
(lazy default "A value of the type in `:type', which may refer to itself."
  :format "%{%t%}: %v" :convert-widget widget-value-convert-widget :value-create widget-type-value-create
  :value-get widget-child-value-get :value-inline widget-child-value-inline :default-get widget-type-default-get
  :match widget-type-match :validate widget-child-validate)
(buffer-predicate lazy "A condition for `buffer-match-p'."
  :tag "Buffer predicate" :type (choice (const :tag "All buffers" t) (const :tag "No buffers" nil) sexp))
