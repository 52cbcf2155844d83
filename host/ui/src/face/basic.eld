;; The faces that redisplay uses, each as (NAME SPEC DOCSTRING), with an empty line between them.

(default ((t nil)) "The face that all others are shown on top of.")

(region
 ((((class color) (min-colors 88) (background dark)) :background "blue3" :extend t)
  (((class color) (min-colors 88) (background light)) :background "lightgoldenrod2" :extend t)
  (((class color) (min-colors 8)) :background "blue" :foreground "white" :extend t)
  (t :inverse-video t))
 "The face for the active region.")

(mode-line
 ((((class color) (min-colors 88)) :background "grey75" :foreground "black") (t :inverse-video t))
 "What the mode lines and the header line are based on.")

(mode-line-active ((t :inherit mode-line)) "The face for the mode line of the selected window.")

(mode-line-inactive
 ((default :inherit mode-line)
  (((class color) (min-colors 88) (background light)) :foreground "grey20" :background "grey90")
  (((class color) (min-colors 88) (background dark)) :foreground "grey80" :background "grey30"))
 "The face for the mode lines of the other windows.")

(mode-line-buffer-id ((t :weight bold)) "The face for the buffer's name in the mode line.")

(header-line
 ((default :inherit mode-line) (((type tty)) :inverse-video nil :underline t))
 "The face for a window's header line.")

(tab-line
 ((((class color) (min-colors 88)) :background "grey85" :foreground "black") (t :inverse-video t))
 "The face for a window's tab line.")

(tab-bar
 ((((class color) (min-colors 88)) :background "grey85" :foreground "black") (t :inverse-video t))
 "The face for the tab bar.")

(menu ((t :inverse-video t)) "The face for the menu bar.")

(vertical-border ((t :inherit mode-line-inactive)) "The face for the line between windows that are side by side.")

(minibuffer-prompt
 ((((background dark)) :foreground "cyan") (t :foreground "medium blue"))
 "The face for prompts.")

(escape-glyph
 ((((background dark)) :foreground "cyan") (t :foreground "brown"))
 "The face for a character that is spelled out, such as ^A or \\377.")

(nobreak-space
 ((((class color) (min-colors 88)) :inherit escape-glyph :underline t)
  (((class color) (min-colors 8)) :background "magenta")
  (t :inverse-video t))
 "The face for a space that is not the ASCII one.")

(nobreak-hyphen ((t :inherit escape-glyph)) "The face for a hyphen that is not the ASCII one.")

(trailing-whitespace
 ((((class color)) :background "red1") (t :inverse-video t))
 "The face for blanks at the end of a line, under `show-trailing-whitespace'.")

(shadow
 ((((class color) (min-colors 88) (background light)) :foreground "grey50")
  (((class color) (min-colors 88) (background dark)) :foreground "grey70")
  (((class color) (min-colors 8) (background light)) :foreground "green")
  (((class color) (min-colors 8) (background dark)) :foreground "yellow"))
 "The face for text that matters less than what is around it.")

(line-number ((t :inherit (shadow default))) "The face for line numbers.")

(line-number-current-line ((t :inherit line-number)) "The face for the number of the line that point is on.")

(fill-column-indicator ((t :inherit shadow)) "The face for the line that marks the fill column.")
