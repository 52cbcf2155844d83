;; The types of widget that Customize buffers are made of, each as (NAME PARENT DOC PROPERTIES...).

(custom default "An option, a face, an icon or a group, whose name is the widget's value."
  :format "%v" :convert-widget widget-value-convert-widget :value-create custom--draw-item
  :value-get widget-value-value-get :validate widget-children-validate :notify custom-notify
  :action custom--state-menu)
(custom-variable custom "The editor of an option.")
(custom-face custom "The editor of a face.")
(custom-icon custom "The editor of an icon.")
(custom-group custom "A group, with its members.")
(custom-magic item "The line that tells the state of its parent."
  :format "%v" :value-create custom--draw-state :action widget-parent-action)
(custom-comment string "The user's comment on a setting."
  :tag "Comment" :indent 3 :sample-face custom-comment-tag :value-face custom-comment)
(custom-manual info-link "A link to the manual." :tag "Manual")
(custom-group-link link "A link to a group."
  :action widget--follow-link :opener customize-group :button-face custom-link)

(custom-face-edit checklist "The attributes of a face."
  :extra-offset 3 :convert-widget custom-face-edit-convert-widget)
(custom-display menu-choice "The displays that a part of a face's spec is for."
  :tag "Display" :value t
  :args ((const :tag "all" t) (const :tag "defaults" default) (sexp :tag "specific display" :value ((class color)))))
(custom-face-all editable-list "A face's spec, whose entries are each a cons of the displays and the attributes."
  :entry-format "%i %d %v" :args ((cons :format "%v" custom-display (custom-face-edit :extra-offset 0))))
(custom-icon-spec repeat "The ways in which an icon can be shown."
  :format "%v%i\n"
  :args ((list :format "%v" (choice :tag "Kind" (const text) (const symbol) (const emoji) (const image))
               (repeat :inline t :tag "Alternatives" string) (plist :inline t :tag "Properties"))))
