"""What the server does when the browser calls: navigate, render, export, build a strain."""
