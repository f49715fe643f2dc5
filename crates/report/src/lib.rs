//! Profiles of Hotline's three languages as text, JSON, flame graphs and HTML.
