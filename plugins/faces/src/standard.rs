//! The faces that all features share.

use tenon_plugin_api::prelude::*;

/// The faces that the others are based on.
#[group(parent = "faces")]
static BASIC_FACES: Group = Group::new();

/// The face for bold text.
#[face(group = "basic-faces", bold)]
static BOLD: Face = Face::new();

/// The face for italic text.
#[face(group = "basic-faces", italic)]
static ITALIC: Face = Face::new();

/// The face for text that is both bold and italic.
#[face(group = "basic-faces", bold, italic)]
static BOLD_ITALIC: Face = Face::new();

/// The face for underlined text.
#[face(group = "basic-faces", underline)]
static UNDERLINE: Face = Face::new();

/// The face for text whose columns must line up.
#[face(group = "basic-faces")]
static FIXED_PITCH: Face = Face::new();

/// The face for code within prose.
#[face(group = "basic-faces")]
static FIXED_PITCH_SERIF: Face = Face::new();

/// The face for prose, which a terminal shows like any text.
#[face(group = "basic-faces")]
static VARIABLE_PITCH: Face = Face::new();

/// The face for a link.
#[face(group = "basic-faces", underline, light(foreground = "RoyalBlue3"), dark(foreground = "cyan1"))]
static LINK: Face = Face::new();

/// The face for a link that has been followed.
#[face(group = "basic-faces", inherit = "link", light(foreground = "magenta4"), dark(foreground = "violet"))]
static LINK_VISITED: Face = Face::new();

/// The face for text that stands out for a moment.
#[face(
    group = "basic-faces",
    spec = "((((min-colors 88) (background light)) :background \"darkseagreen2\") \
    (((min-colors 88) (background dark)) :background \"darkolivegreen\") \
    (((min-colors 8)) :background \"green\" :foreground \"black\") (t :inverse-video t))"
)]
static HIGHLIGHT: Face = Face::new();

/// The face for a second selection.
#[face(group = "basic-faces", extend, light(background = "yellow1"), dark(background = "SkyBlue4"))]
static SECONDARY_SELECTION: Face = Face::new();

/// The face for what has failed.
#[face(group = "basic-faces", bold, light(foreground = "Red1"), dark(foreground = "Pink"))]
static ERROR: Face = Face::new();

/// The face for what needs care.
#[face(group = "basic-faces", bold, light(foreground = "DarkOrange"), dark(foreground = "DarkOrange"))]
static WARNING: Face = Face::new();

/// The face for what has worked.
#[face(group = "basic-faces", bold, light(foreground = "ForestGreen"), dark(foreground = "Green1"))]
static SUCCESS: Face = Face::new();

/// The face for what matters most in the mode line.
#[face(group = "basic-faces", bold)]
static MODE_LINE_EMPHASIS: Face = Face::new();

/// The face for a part of the mode line that is pointed at.
#[face(group = "basic-faces", inherit = "highlight")]
static MODE_LINE_HIGHLIGHT: Face = Face::new();

/// The face for a part of the header line that is pointed at.
#[face(group = "basic-faces", inherit = "mode-line-highlight")]
static HEADER_LINE_HIGHLIGHT: Face = Face::new();

/// The face for the cursor on a graphical display. A terminal has its own.
#[face(group = "basic-faces")]
static CURSOR: Face = Face::new();

/// The face for the fringes on a graphical display. A terminal has none.
#[face(group = "basic-faces")]
static FRINGE: Face = Face::new();
